// Code generated from check/main.go by "go test -run StandAlone -update". DO NOT EDIT.

package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math/big"
	"os"
	"regexp"
	"strings"
)

const format, maxBytes, maxSize, maxEntries = "mvlqr proof 1", 64 << 20, 72, 250_000

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run main.go PROOF.json")
	}
	file, err := os.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	if err := check(os.Stdout, file); err != nil {
		log.Fatal("NOT PROVED: ", err)
	}
}

type document struct {
	Format string `json:"format"`
	Loops  []loop `json:"loops"`
}

// A loop is x ← A x + B u + w, or that rate of change, with u = K C x.
type loop struct {
	Name       string   `json:"name"`
	Continuous bool     `json:"continuous"`
	Limit      string   `json:"limit,omitempty"`    // claim: the poles are inside this radius, or left of minus this decay
	Mean       []string `json:"mean,omitempty"`     // claim: low, high
	Variance   []string `json:"variance,omitempty"` // claim: low, high
	Given      table    `json:"given"`
	Witnesses  table    `json:"witnesses"`
}

// check prints what a file proves, or returns the first reason why it does not.
func check(out io.Writer, file io.Reader) (err error) {
	defer catch(&err)
	d, proved := document{}, ""
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	require(len(text) <= maxBytes, "the file is over %d bytes long", maxBytes)
	err = errors.Join(err, json.Unmarshal(text, &d))
	require(err == nil, "the file is malformed: %v", err)
	tokens := json.NewDecoder(bytes.NewReader(text))
	tokens.UseNumber() // so that no token of well-formed JSON is an error
	refuseRepeats(tokens)
	require(d.Format == format && len(d.Loops) > 0, "the file must have the format %q, and a loop", format)
	for _, l := range d.Loops {
		require(l.Limit != "" || l.Mean != nil || l.Variance != nil, "%q claims nothing", l.Name)
		if l.Limit != "" {
			l.contracts("S", l.rateOfLimit())
			proved += fmt.Sprintf("%q: every pole has %s%s\n", l.Name, map[bool]string{false: "a modulus below ", true: "a rate of decay above "}[l.Continuous], l.Limit)
		}
		if l.Mean != nil || l.Variance != nil {
			mean, variance := l.figures(l.enclosers(l.contracts("X", l.Given.scalar("discount"))))
			require(mean.within(l.Mean) && variance.within(l.Variance), "%q: the bounds on the mean and the variance do not follow", l.Name)
			proved += fmt.Sprintf("%q: the mean is in %s, and the variance in %s\n", l.Name, l.Mean, l.Variance)
		}
	}
	_, err = io.WriteString(out, proved)
	return err
}

// refuseRepeats reads a value of well-formed JSON. Of two keys that differ at most in case, a reader might trust the one that is not checked.
func refuseRepeats(in *json.Decoder) {
	if open, _ := in.Token(); open == json.Delim('{') || open == json.Delim('[') {
		for seen := map[string]bool{}; in.More(); refuseRepeats(in) {
			if open == json.Delim('{') {
				token, _ := in.Token()
				key := strings.ToLower(strings.ToUpper(token.(string)))
				require(!seen[key], "the file is malformed: the key %.40q is repeated", token)
				seen[key] = true
			}
		}
		_, _ = in.Token()
	}
}

// closed returns F = A + B K C.
func (l loop) closed() ball {
	return l.Given.get("A").plus(l.Given.get("B").mul(l.Given.get("K")).mul(l.Given.get("C")))
}

// rateOfLimit returns s = 1/radius², or −2·decay.
func (l loop) rateOfLimit() *big.Rat {
	limit := number(l.Limit)
	if l.Continuous {
		return product(limit, whole(-2))
	}
	require(limit.Sign() > 0, "the radius must be positive")
	return inverse(product(limit, limit))
}

// lyapunov returns X − s FᵀX F, or in continuous time s X − FᵀX − X F.
func (l loop) lyapunov(x, f ball, s *big.Rat) ball {
	if l.Continuous {
		return x.by(s).minus(x.mul(f).sym().by(whole(2)))
	}
	return x.minus(f.t().mul(x).mul(f).by(s))
}

// contracts confirms that s ρ(F)² < 1, or that every pole is left of s/2. It returns τ ≥ tr X.
func (l loop) contracts(name string, s *big.Rat) (tau *big.Rat) {
	x := l.Witnesses.get(name).sym()
	gap := l.lyapunov(x, l.closed(), s).minus(identity(x.rows).by(whole(2)))
	require(x.definite(), "%q: the witness %s is not positive definite", l.Name, name)               // (1)
	require(gap.norm().Cmp(whole(1)) <= 0, "%q: the witness %s does not fit the loop", l.Name, name) // (2)
	return x.norm()
}

// A solver encloses the solution Y of lyapunov(Y, F, s) = C, or that of y − s F y = c.
type solver func(name string, f ball, s *big.Rat, c ball) ball

// enclosers widen each witness by as much as its residual allows.
func (l loop) enclosers(tau *big.Rat) (matrix, vector solver) {
	return func(name string, f ball, s *big.Rat, c ball) ball {
			y := l.Witnesses.get(name).sym()
			y.radius = product(tau, c.minus(l.lyapunov(y, f, s)).norm()) // (3)
			return y
		}, func(name string, f ball, s *big.Rat, c ball) ball {
			y := l.Witnesses.get(name)
			y.radius = product(product(tau, sum(tau, tau)), c.minus(y).plus(f.mul(y).by(s)).norm()) // (4)
			return y
		}
}

// figures encloses the mean and the variance, by the formulas in docs/audit.md.
func (l loop) figures(matrix, vector solver) (mean, variance ball) {
	get, two, four := l.Given.get, whole(2), whole(4)
	f, k, x, x0, m, sigma := l.closed(), get("K").mul(get("C")), get("x0"), get("x0_covariance").sym(), get("noise_mean"), get("Sigma").sym()
	once, twice, b, c := l.discounts(sum(x.norm(), x0.norm()).Sign() != 0)
	p := matrix("P", f, once, get("Q").plus(get("N").mul(k).by(two)).plus(k.t().mul(get("R")).mul(k)).sym())
	start, psp, slope := x.mul(x.t()).plus(x0), p.mul(sigma).mul(p), p.mul(x)
	mean = p.dot(start).plus(p.dot(sigma).by(b))
	excess, skew := l.beyondGaussian(p)
	if l.Continuous {
		require(sum(m.norm(), sum(excess.norm(), skew.norm())).Sign() == 0, "in continuous time the noise is Gaussian, with no mean")
		variance = psp.dot(matrix("Z", f.t(), twice, start.plus(sigma.by(c)))).by(four)
	} else {
		h, a := vector("h", f.t(), once, p.mul(m)), vector("a", f, twice, f.mul(x.plus(m.by(c))))
		moment := start.plus(sigma.plus(m.mul(m.t())).by(c)).plus(a.mul(m.t()).sym().by(product(two, twice)))
		z, linear := matrix("Z", f.t(), twice, f.mul(moment).mul(f.t())), h.minus(p.mul(m))
		mean, slope = mean.plus(linear.dot(x).by(two)).plus(h.plus(linear).dot(m).by(b)), slope.plus(linear)
		ofNoise := psp.dot(sigma).by(two).plus(excess).plus(h.dot(skew.plus(sigma.mul(h))).by(four))
		ofState := psp.dot(z).plus(skew.plus(sigma.mul(h).by(two)).dot(p.mul(a)))
		variance = ofNoise.by(c).plus(ofState.by(product(four, twice)))
	}
	return mean, variance.plus(p.mul(x0).dot(x0.mul(p)).by(two)).plus(slope.dot(x0.mul(slope)).by(four))
}

// discounts returns the discounts of the mean and of the variance, and their sums over all later time.
func (l loop) discounts(hasStart bool) (once, twice, b, c *big.Rat) {
	switch s := l.Given.scalar("discount"); {
	case l.Continuous && s.Sign() > 0:
		return s, sum(s, s), inverse(s), inverse(sum(s, s))
	case !l.Continuous && s.Sign() > 0 && s.Cmp(whole(1)) < 0:
		return s, product(s, s), inverse(sum(inverse(s), whole(-1))), inverse(sum(inverse(product(s, s)), whole(-1)))
	default:
		require(!hasStart && (l.Continuous && s.Sign() == 0 || !l.Continuous && s.Cmp(whole(1)) == 0), "the discount is out of range, or the long run has a start")
		return s, s, whole(1), whole(1)
	}
}

// beyondGaussian returns Var(wᵀP w) − 2 tr(PΣPΣ) and E[w·wᵀP w], for the noise w less its mean.
func (l loop) beyondGaussian(p ball) (excess, skew ball) {
	y, ph := l.Given.get("Y"), p.mul(l.Given.get("H").sym())
	q, trace := y.mul(p).entrywise(y).mul(ones(y.cols, 1)), ph.dot(identity(p.rows)) // q has yᵀP y for each row y
	pairs := ph.dot(ph.t()).by(whole(2)).plus(trace.mul(trace))
	return q.dot(q).by(l.Given.scalar("kappa")).plus(pairs.by(l.Given.scalar("eta"))), y.t().mul(q).by(l.Given.scalar("lambda"))
}

// A ball holds every matrix within radius of num/den, in the Frobenius norm. No operation rounds.
type ball struct {
	rows, cols int
	num        []big.Int // by rows
	den        *big.Int  // positive
	radius     *big.Rat
}

func build(rows, cols int, den *big.Int, radius *big.Rat, set func(z *big.Int, i, j int)) ball {
	require(rows*cols <= maxEntries, "a matrix has over %d entries", maxEntries)
	c := ball{rows, cols, make([]big.Int, rows*cols), den, radius}
	for k := range c.num {
		set(&c.num[k], k/cols, k%cols)
	}
	return c
}

func (a ball) at(i, j int) *big.Int { return &a.num[i*a.cols+j] }

func (a ball) plus(b ball) ball {
	require(a.rows == b.rows && a.cols == b.cols, "the matrices' shapes do not match")
	den := lcm(a.den, b.den)
	forA, forB := quotient(den, a.den), quotient(den, b.den)
	return build(a.rows, a.cols, den, sum(a.radius, b.radius), func(z *big.Int, i, j int) { z.Add(times(a.at(i, j), forA), times(b.at(i, j), forB)) })
}

func (a ball) mul(b ball) ball {
	require(a.cols == b.rows, "the matrices' shapes do not match")
	term := new(big.Int)
	return build(a.rows, b.cols, times(a.den, b.den), spread(a, b), func(z *big.Int, i, j int) {
		for k := range a.cols {
			z.Add(z, term.Mul(a.at(i, k), b.at(k, j)))
		}
	})
}

func (a ball) entrywise(b ball) ball {
	require(a.rows == b.rows && a.cols == b.cols, "the matrices' shapes do not match")
	return build(a.rows, a.cols, times(a.den, b.den), spread(a, b), func(z *big.Int, i, j int) { z.Mul(a.at(i, j), b.at(i, j)) })
}

// spread is the radius of a product: (5).
func spread(a, b ball) *big.Rat { return sum(product(a.norm(), b.radius), product(b.norm(), a.radius)) }

func (a ball) by(s *big.Rat) ball {
	radius := product(a.radius, new(big.Rat).Abs(s))
	return build(a.rows, a.cols, times(a.den, s.Denom()), radius, func(z *big.Int, i, j int) { z.Mul(a.at(i, j), s.Num()) })
}

func (a ball) t() ball {
	return build(a.cols, a.rows, a.den, a.radius, func(z *big.Int, i, j int) { z.Set(a.at(j, i)) })
}

func (a ball) minus(b ball) ball { return a.plus(b.by(whole(-1))) }
func (a ball) sym() ball         { return a.plus(a.t()).by(big.NewRat(1, 2)) }
func (a ball) dot(b ball) ball   { return ones(1, a.rows).mul(a.entrywise(b)).mul(ones(a.cols, 1)) } // tr(AᵀB)
func (a ball) centre() *big.Rat  { return new(big.Rat).SetFrac(a.at(0, 0), a.den) }                  // of a scalar

// norm bounds the Frobenius norm of all that a holds, by the sum of the entries' sizes.
func (a ball) norm() *big.Rat {
	total, size := new(big.Int), new(big.Int)
	for k := range a.num {
		total.Add(total, size.Abs(&a.num[k]))
	}
	return sum(new(big.Rat).SetFrac(total, a.den), a.radius)
}

// within reports whether all that a scalar holds lies between two bounds.
func (a ball) within(bounds []string) bool {
	return len(bounds) == 2 && sum(number(bounds[0]), a.radius).Cmp(a.centre()) <= 0 && sum(a.centre(), a.radius).Cmp(number(bounds[1])) <= 0
}

// definite reports whether each leading minor of a symmetric matrix is positive. They are the
// pivots of Bareiss's elimination, whose divisions are exact.
func (a ball) definite() bool {
	for last := big.NewInt(1); a.rows > 0 && a.at(0, 0).Sign() > 0; {
		require(a.at(0, 0).BitLen() < 1<<17, "a witness has too many digits")
		a, last = build(a.rows-1, a.cols-1, a.den, a.radius, func(z *big.Int, i, j int) {
			z.Sub(times(a.at(0, 0), a.at(i+1, j+1)), times(a.at(i+1, 0), a.at(0, j+1))).Quo(z, last)
		}), a.at(0, 0)
	}
	return a.rows == 0
}

// A table holds named matrices, as rows of numbers.
type table map[string][][]string

func (t table) get(name string) ball {
	rows, den, entries := t[name], big.NewInt(1), []*big.Rat{}
	require(len(rows) > 0 && len(rows[0]) > 0, "%s is missing", name)
	require(len(rows[0]) <= maxSize && (len(rows) <= maxSize || name == "Y"), "%s has over %d rows or columns", name, maxSize)
	for _, row := range rows {
		require(len(row) == len(rows[0]), "the rows of %s differ in length", name)
		for _, text := range row {
			entries = append(entries, number(text))
			den = lcm(den, entries[len(entries)-1].Denom())
			require(den.BitLen() < 1<<13, "the fractions in %s are too fine", name)
		}
	}
	return build(len(rows), len(rows[0]), den, whole(0), func(z *big.Int, i, j int) {
		z.Mul(entries[i*len(rows[0])+j].Num(), quotient(den, entries[i*len(rows[0])+j].Denom()))
	})
}

func (t table) scalar(name string) *big.Rat {
	require(len(t.get(name).num) == 1, "%s must be one number", name)
	return t.get(name).centre()
}

var numeral = regexp.MustCompile(`^-?(0x[0-9a-f.]+p[-+]?[0-3]?\d{1,3}|[0-9.]+(e[-+]?\d{1,3})?|[1-9]\d*/[1-9]\d*)$`)

// number reads a hexadecimal or decimal number, or a fraction, exactly.
func number(text string) *big.Rat {
	require(len(text) <= 2000 && numeral.MatchString(text), "%.40q is not a number, or has too many digits", text)
	r, ok := new(big.Rat).SetString(text)
	require(ok, "%.40q is not a number", text)
	return r
}

func ones(rows, cols int) ball {
	return build(rows, cols, big.NewInt(1), whole(0), func(z *big.Int, _, _ int) { z.SetInt64(1) })
}

func identity(n int) ball {
	return build(n, n, big.NewInt(1), whole(0), func(z *big.Int, i, j int) { z.SetInt64(map[bool]int64{true: 1}[i == j]) })
}

func whole(n int64) *big.Rat          { return big.NewRat(n, 1) }
func sum(a, b *big.Rat) *big.Rat      { return new(big.Rat).Add(a, b) }
func product(a, b *big.Rat) *big.Rat  { return new(big.Rat).Mul(a, b) }
func inverse(a *big.Rat) *big.Rat     { return new(big.Rat).Inv(a) }
func times(a, b *big.Int) *big.Int    { return new(big.Int).Mul(a, b) }
func quotient(a, b *big.Int) *big.Int { return new(big.Int).Quo(a, b) }
func lcm(a, b *big.Int) *big.Int      { return times(a, quotient(b, new(big.Int).GCD(nil, nil, a, b))) }

// A refusal is raised by require, and becomes an error in catch.
type refusal struct{ error }

func require(holds bool, format string, args ...any) {
	if !holds {
		panic(refusal{fmt.Errorf(format, args...)})
	}
}

func catch(err *error) {
	if r := recover(); r != nil {
		*err = r.(refusal).error // any other panic is a fault of this program, and goes on
	}
}
