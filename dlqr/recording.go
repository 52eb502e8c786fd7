package dlqr

import (
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A Recording is noise drawn with equal weight from recorded samples, with their
// mean, covariance and skew. The problem's Sigma is not used: L is I, and z is a
// sample less the mean. A Recording never changes, so goroutines may share it.
type Recording struct {
	samples *mat.Dense
	mean    []float64
	sigma   *mat.Dense

	// moments is the covariance matrix of the features of z, or nil if it is
	// cheaper to go through the samples each time.
	moments *mat.Dense
}

// maxTabulatedStates is where tabulating the moments, at n⁴/4 operations a
// sample, costs as much as the passes of a typical solve, at 2n² each.
const maxTabulatedStates = 48

var (
	inputSamples       = newInput("samples", "a matrix with at least one row, and a column for each state")
	errSamplesOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the moments of the samples overflow"}
)

// NewRecording returns the law of the rows of samples. It keeps samples, which
// must not change afterwards. Its time is linear in their number. If they are
// many, and of at most 48 states, it tabulates their moments in n⁴/4 float64s,
// and the time of an evaluation no longer depends on their number.
func NewRecording(samples *mat.Dense) (*Recording, error) {
	if samples == nil {
		return nil, &inputSamples.wrongShape
	}
	if err := inputSamples.check(samples, samples.Rows, samples.Cols); err != nil {
		return nil, err
	}
	n := samples.Cols
	r := &Recording{samples: samples, mean: columnMeans(samples)}
	r.sigma = r.averageOuterProduct(n, r.centre)
	if features := n + n*(n+1)/2; n <= maxTabulatedStates && features < samples.Rows {
		r.moments = r.averageOuterProduct(features, r.features)
	}
	if !r.sigma.IsFinite() || r.moments != nil && !r.moments.IsFinite() {
		return nil, errSamplesOverflow
	}
	return r, nil
}

// Samples returns the samples that r was made from.
func (r *Recording) Samples() *mat.Dense { return r.samples }

// Spread sets dst = E[(zᵀM z − E zᵀM z) z zᵀ].
func (r *Recording) Spread(dst, m *mat.Dense) { r.respond(dst, nil, m, nil) }

// Draw fills z with one of the samples, less the mean.
func (r *Recording) Draw(z []float64, source *rand.Rand) { r.centre(z, source.IntN(r.samples.Rows)) }

func (*Recording) newLift(arena *mat.Arena, mo *model, plant *frame) (*frame, lift) {
	return newConstantState(arena, mo, plant)
}

// columnMeans makes two passes. The second adds what the first lost to rounding.
func columnMeans(a *mat.Dense) []float64 {
	mean, rest := make([]float64, a.Cols), make([]float64, a.Cols)
	for range 2 {
		for i := range a.Rows {
			for j, v := range a.Row(i) {
				rest[j] += v - mean[j]
			}
		}
		for j := range mean {
			mean[j], rest[j] = mean[j]+rest[j]/float64(a.Rows), 0
		}
	}
	return mean
}

// centre sets z to sample i less the mean.
func (r *Recording) centre(z []float64, i int) {
	for j, v := range r.samples.Row(i) {
		z[j] = v - r.mean[j]
	}
}

// features sets dst to the z of sample i, followed by the upper triangle of z zᵀ − Σ.
func (r *Recording) features(dst []float64, i int) {
	z, next := dst[:len(r.mean)], len(r.mean)
	r.centre(z, i)
	for j, zj := range z {
		for k := j; k < len(z); k++ {
			dst[next] = zj*z[k] - r.sigma.At(j, k)
			next++
		}
	}
}

// averageOuterProduct returns the average of v vᵀ, where fill gives the v of each sample.
func (r *Recording) averageOuterProduct(size int, fill func(v []float64, i int)) *mat.Dense {
	const batchRows = 256
	count := r.samples.Rows
	sum, part, batch := mat.New(size, size), mat.New(size, size), mat.New(min(batchRows, count), size)
	for first := 0; first < count; first += batchRows {
		rows := batch.View(0, 0, min(batchRows, count-first), size)
		for i := range rows.Rows {
			fill(rows.Row(i), first+i)
		}
		mat.MulAtBSym(part, &rows, &rows)
		sum.AddScaled(1/float64(count), part)
	}
	return sum
}

// respond gives the moments that the variance needs. For the centred quadratic
//
//	q(z) = zᵀM z − tr(MΣ) + hᵀz,
//
// it sets second = E[q z zᵀ] and first = E[q z]. M is symmetric. A nil h stands
// for 0, and a nil first is not wanted.
func (r *Recording) respond(second *mat.Dense, first []float64, m *mat.Dense, h []float64) {
	if r.moments == nil {
		r.respondFromSamples(second, first, m, h)
		return
	}
	for j := range first {
		first[j] = combineFeatures(r.moments.Row(j), m, h)
	}
	next := m.Rows
	for j := range m.Rows {
		for k := j; k < m.Rows; k++ {
			moment := combineFeatures(r.moments.Row(next), m, h)
			second.Set(j, k, moment)
			second.Set(k, j, moment)
			next++
		}
	}
}

// combineFeatures returns q, as the linear function of the features that it is.
func combineFeatures(features []float64, m *mat.Dense, h []float64) (q float64) {
	for j, hj := range h {
		q += hj * features[j]
	}
	features = features[m.Rows:]
	for j := range m.Rows {
		row := m.Row(j)[j:]
		q += row[0] * features[0]
		for k := 1; k < len(row); k++ {
			q += 2 * row[k] * features[k]
		}
		features = features[len(row):]
	}
	return q
}

func (r *Recording) respondFromSamples(second *mat.Dense, first []float64, m *mat.Dense, h []float64) {
	second.Zero()
	clear(first)
	offset := mat.Dot(m, r.sigma)
	for i := range r.samples.Rows {
		sample := r.samples.Row(i)
		weight := (r.quadratic(sample, m, h) - offset) / float64(r.samples.Rows)
		for j, v := range sample {
			weighted, row := weight*(v-r.mean[j]), second.Row(j)
			if first != nil {
				first[j] += weighted
			}
			for k, w := range sample {
				row[k] += weighted * (w - r.mean[k])
			}
		}
	}
	second.Symmetrize()
}

// quadratic returns zᵀM z + hᵀz for one sample.
func (r *Recording) quadratic(sample []float64, m *mat.Dense, h []float64) (q float64) {
	for j, v := range sample {
		slope := 0.0
		if h != nil {
			slope = h[j]
		}
		for k, entry := range m.Row(j) {
			slope += entry * (sample[k] - r.mean[k])
		}
		q += slope * (v - r.mean[j])
	}
	return q
}
