package model

import "example.com/mvlqr/mat"

// A Sample is the law of recorded draws, each of equal weight. Its z is a draw less the mean.
type Sample struct {
	Draws      *mat.Dense // one to a row
	Mean       []float64
	Covariance *mat.Dense

	// moments is the covariance matrix of the features of z, or nil if it is
	// cheaper to go through the draws each time.
	moments *mat.Dense
}

// maxTabulatedStates is where tabulating the moments, at n⁴/4 operations a
// draw, costs as much as the passes of a typical solve, at 2n² each.
const maxTabulatedStates = 48

// NewSample returns the law of the finite rows of draws, and whether its moments are finite.
func NewSample(draws *mat.Dense) (s Sample, finite bool) {
	n := draws.Cols
	s = Sample{Draws: draws, Mean: columnMeans(draws)}
	s.Covariance = s.averageOuterProduct(n, s.Centre)
	if features := n + n*(n+1)/2; n <= maxTabulatedStates && features < draws.Rows {
		s.moments = s.averageOuterProduct(features, s.features)
	}
	return s, s.Covariance.IsFinite() && (s.moments == nil || s.moments.IsFinite())
}

// Tabulated reports whether the time of Respond is independent of the number of draws.
func (s *Sample) Tabulated() bool { return s.moments != nil }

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

// Centre sets z to sample i less the mean.
func (s *Sample) Centre(z []float64, i int) {
	for j, v := range s.Draws.Row(i) {
		z[j] = v - s.Mean[j]
	}
}

// features sets dst to the z of sample i, followed by the upper triangle of z zᵀ − Σ.
func (s *Sample) features(dst []float64, i int) {
	z, next := dst[:len(s.Mean)], len(s.Mean)
	s.Centre(z, i)
	for j, zj := range z {
		for k := j; k < len(z); k++ {
			dst[next] = zj*z[k] - s.Covariance.At(j, k)
			next++
		}
	}
}

// averageOuterProduct returns the average of v vᵀ, where fill gives the v of each sample.
func (s *Sample) averageOuterProduct(size int, fill func(v []float64, i int)) *mat.Dense {
	const batchRows = 256
	count := s.Draws.Rows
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

// Respond gives the moments that the variance needs. For the centred quadratic
//
//	q(z) = zᵀM z − tr(MΣ) + hᵀz,
//
// it sets second = E[q z zᵀ] and first = E[q z]. M is symmetric. A nil h stands
// for 0, and a nil first is not wanted.
func (s *Sample) Respond(second *mat.Dense, first []float64, m *mat.Dense, h []float64) {
	if s.moments == nil {
		s.respondFromSamples(second, first, m, h)
		return
	}
	for j := range first {
		first[j] = combineFeatures(s.moments.Row(j), m, h)
	}
	next := m.Rows
	for j := range m.Rows {
		for k := j; k < m.Rows; k++ {
			moment := combineFeatures(s.moments.Row(next), m, h)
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

func (s *Sample) respondFromSamples(second *mat.Dense, first []float64, m *mat.Dense, h []float64) {
	second.Zero()
	clear(first)
	offset := mat.Dot(m, s.Covariance)
	for i := range s.Draws.Rows {
		sample := s.Draws.Row(i)
		weight := (s.quadratic(sample, m, h) - offset) / float64(s.Draws.Rows)
		for j, v := range sample {
			weighted, row := weight*(v-s.Mean[j]), second.Row(j)
			if first != nil {
				first[j] += weighted
			}
			for k, w := range sample {
				row[k] += weighted * (w - s.Mean[k])
			}
		}
	}
	second.Symmetrize()
}

// quadratic returns zᵀM z + hᵀz for one sample.
func (s *Sample) quadratic(sample []float64, m *mat.Dense, h []float64) (q float64) {
	for j, v := range sample {
		slope := 0.0
		if h != nil {
			slope = h[j]
		}
		for k, entry := range m.Row(j) {
			slope += entry * (sample[k] - s.Mean[k])
		}
		q += slope * (v - s.Mean[j])
	}
	return q
}
