package proof

import (
	"encoding/json"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// givens writes down the loop, its gain, and the three numbers that describe its noise's law.
func givens(matrices map[string][][]*big.Float, k *mat.Dense, noise dlqr.Noise) table {
	given := table{"K": exact(k).text()}
	for name, rows := range matrices {
		given[name] = tabulate(len(rows), len(rows[0]), func(i, j int) *big.Rat {
			r, _ := rows[i][j].Rat(nil)
			return r
		})
	}
	kappa, eta, lambda := whole(0), whole(0), whole(0)
	switch law, _ := oracle.Law(noise); law := law.(type) {
	case dlqr.Uniform:
		kappa = big.NewRat(-6, 5)
	case dlqr.Laplace:
		kappa = whole(3)
	case dlqr.StudentT:
		eta = product(whole(2), inverse(sum(new(big.Rat).SetFloat64(law.DOF), whole(-4))))
	case *dlqr.Recording:
		share := big.NewRat(1, int64(samplesOf(law)))
		kappa, eta, lambda = share, whole(-1), share
	}
	given["kappa"], given["eta"], given["lambda"] = [][]string{{numeralOf(kappa)}}, [][]string{{numeralOf(eta)}}, [][]string{{numeralOf(lambda)}}
	zeros := func(rows int) [][]string { return ones(rows, len(given["A"])).by(whole(0)).text() }
	if kappa.Sign() == 0 { // what counts for nothing would only puzzle a reader
		given["Y"] = zeros(1)
	}
	if eta.Sign() == 0 {
		given["H"] = zeros(len(given["A"]))
	}
	return given
}

func samplesOf(law dlqr.Noise) int {
	if recording, ok := law.(*dlqr.Recording); ok {
		return recording.Samples().Rows
	}
	return 0
}

// exact returns a finite matrix as a ball of no radius.
func exact(a *mat.Dense) ball {
	den := big.NewInt(1)
	entry := func(i, j int) *big.Rat { return new(big.Rat).SetFloat64(a.At(i, j)) }
	for k := range a.Rows * a.Cols {
		den = lcm(den, entry(k/a.Cols, k%a.Cols).Denom())
	}
	return build(a.Rows, a.Cols, den, whole(0), func(z *big.Int, i, j int) { z.Mul(entry(i, j).Num(), quotient(den, entry(i, j).Denom())) })
}

// text returns the rows of a's centre.
func (a ball) text() [][]string {
	return tabulate(a.rows, a.cols, func(i, j int) *big.Rat { return new(big.Rat).SetFrac(a.at(i, j), a.den) })
}

func tabulate(rows, cols int, entry func(i, j int) *big.Rat) [][]string {
	text := make([][]string, rows)
	for i := range text {
		for j := range cols {
			text[i] = append(text[i], numeralOf(entry(i, j)))
		}
	}
	return text
}

// numeralOf writes r exactly: as a decimal where that is short, or else in hexadecimal, or else as a fraction.
func numeralOf(r *big.Rat) string {
	switch den := r.Denom(); {
	case int(den.TrailingZeroBits()) != den.BitLen()-1:
		return r.String()
	case den.BitLen() <= 8 && r.Num().BitLen() <= 53:
		return r.FloatString(den.BitLen() - 1)
	}
	return new(big.Float).SetRat(r).Text('x', -1)
}

func decimal(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

var innerList = regexp.MustCompile(`\[\n\s*"[^\[\]{}]*\]`)

// text returns the file, with each row of a matrix on a line.
func (d document) text() []byte {
	indented, _ := json.MarshalIndent(d, "", " ") // it holds only strings
	return innerList.ReplaceAllFunc(append(indented, '\n'), func(row []byte) []byte {
		return []byte("[" + strings.Join(strings.Fields(string(row[1:len(row)-1])), " ") + "]")
	})
}
