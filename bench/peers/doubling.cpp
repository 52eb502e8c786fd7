// The second peer: the gradient by squared Smith doubling, with sizes fixed at compile time,
//
//     X ← X + s FᵀX F,   F ← F²,   s ← s².
//
// The six solves share the powers of F. It validates nothing, and gives no poles.

#include <cmath>
#include <cstring>

extern "C" {
#include "peer.h"
}

namespace {

#define UNROLLED _Pragma("GCC unroll 16")

typedef double Two __attribute__((vector_size(16)));
typedef double Four __attribute__((vector_size(32)));
template <bool narrow> struct LaneOf { typedef Four type; };
template <> struct LaneOf<true> { typedef Two type; };

// A Matrix is stored by rows, each padded with zeros to whole vectors.
template <int R, int C> struct Matrix {
	typedef typename LaneOf<C <= 2>::type Lane;
	static constexpr int width = sizeof(Lane) / sizeof(double), lanes = (C + width - 1) / width;
	union {
		Lane lane[R][lanes];
		double at[R][lanes * width];
	};

	const double *read(const double *from) {
		for (int i = 0; i < R; i++)
			std::memcpy(at[i], from + i * C, C * sizeof *from);
		return from + R * C;
	}

	void transpose(const Matrix<C, R> &a) {
		for (int i = 0; i < R; i++)
			for (int j = 0; j < C; j++)
				at[i][j] = a.at[j][i];
	}

	// combine sets this to s·a + t·b.
	void combine(double s, const Matrix &a, double t, const Matrix &b) {
		for (int i = 0; i < R; i++)
			for (int j = 0; j < lanes; j++)
				lane[i][j] = s * a.lane[i][j] + t * b.lane[i][j];
	}

	double dot(const Matrix &b) const {
		Lane sums[lanes] = {};
		for (int i = 0; i < R; i++)
			UNROLLED for (int j = 0; j < lanes; j++) sums[j] += lane[i][j] * b.lane[i][j];
		double sum = 0;
		UNROLLED for (int j = 1; j < lanes; j++) sums[0] += sums[j];
		UNROLLED for (int j = 0; j < width; j++) sum += sums[0][j];
		return sum;
	}
};

enum Form { set = 0, add = 1, transposed = 2 }; // the last is for A

// tile computes rows × lanes vectors of a product, from row i0 and vector j0, in registers.
template <int form, int rows, int lanes, int R, int C, int K, class A>
[[gnu::always_inline]] inline void tile(Matrix<R, C> &c, double s, const A &a, const Matrix<K, C> &b, int i0, int j0) {
	typename Matrix<R, C>::Lane sum[rows][lanes] = {};
	_Pragma("GCC unroll 4") for (int k = 0; k < K; k++)
		UNROLLED for (int i = 0; i < rows; i++) {
			double factor = form & transposed ? a.at[k][i0 + i] : a.at[i0 + i][k];
			UNROLLED for (int j = 0; j < lanes; j++) sum[i][j] += factor * b.lane[k][j0 + j];
		}
	UNROLLED for (int i = 0; i < rows; i++)
		UNROLLED for (int j = 0; j < lanes; j++) {
			auto &to = c.lane[i0 + i][j0 + j];
			to = form & add ? to + s * sum[i][j] : s * sum[i][j];
		}
}

// multiply sets C = s A B, in the given form. A tile has 8 or 12 sums where the size allows.
template <int form, int R, int C, int K, class A>
[[gnu::always_inline]] inline void multiply(Matrix<R, C> &c, double s, const A &a, const Matrix<K, C> &b) {
	constexpr int all = Matrix<R, C>::lanes, lanes = all % 3 == 0 ? 3 : all % 2 == 0 ? 2 : 1;
	if constexpr (R >= 4)
		for (int i = 0; i + 4 <= R; i += 4)
			for (int j = 0; j < all; j += lanes)
				tile<form, 4, lanes>(c, s, a, b, i, j);
	if constexpr (R % 4 != 0)
		for (int j = 0; j < all; j += lanes)
			tile<form, R % 4, lanes>(c, s, a, b, R - R % 4, j);
}

// A Loop has the notation of peer.c's, in the problem's own basis.
template <int N, int M = (N + 2) / 3> class Loop {
	typedef Matrix<N, N> Square;
	static constexpr int mostPowers = 32;
	static constexpr double negligible = 1e-16;

	Square power[mostPowers], powerT[mostPowers]; // F, F², F⁴ and so on, and their transposes
	double size[mostPowers];                      // their squared norms
	int powers;
	Square sigma, start, p, v, z, sp, psp, lambda, barrier, inverse, half;
	Matrix<M, N> bT, k, e, wide, sum;
	Matrix<M, M> r;

	bool findPowers() {
		for (powers = 0; !((size[powers] = power[powers].dot(power[powers])) <= negligible); powers++) {
			if (powers + 1 == mostPowers)
				return false;
			powerT[powers].transpose(power[powers]);
			multiply<set>(power[powers + 1], 1, power[powers], power[powers]);
		}
		return true;
	}

	// solve replaces C by cost(C, s) if given the powers, and by cov(C, s) if given their transposes.
	[[gnu::noinline]] void solve(Square &x, double s, const Square *f) {
		for (int i = 0; i < powers && s * size[i] > negligible; i++, s *= s) {
			Square xf;
			multiply<set>(xf, 1, x, f[i]);
			multiply<add | transposed>(x, s, f[i], xf);
		}
	}

	// invert sets inverse = P̃⁻¹, and returns log det P̃. A definite matrix needs no pivoting.
	double invert() {
		double determinant = 1;
		inverse = barrier;
		for (int i = 0; i < N; i++) {
			typename Square::Lane top[Square::lanes];
			double pivot = inverse.at[i][i], reciprocal = 1 / pivot;
			determinant *= pivot;
			UNROLLED for (int j = 0; j < Square::lanes; j++) top[j] = reciprocal * inverse.lane[i][j];
			for (int row = 0; row < N; row++) {
				double factor = inverse.at[row][i];
				UNROLLED for (int j = 0; j < Square::lanes; j++) inverse.lane[row][j] -= factor * top[j];
				inverse.at[row][i] = -factor * reciprocal;
			}
			UNROLLED for (int j = 0; j < Square::lanes; j++) inverse.lane[i][j] = top[j];
			inverse.at[i][i] = reciprocal;
		}
		return std::log(determinant);
	}

	// addTerm adds 2 E M to the gradient, where E is s BᵀH F, and in the first term R K more.
	template <bool first> void addTerm(double s, const Square &h, const Square &moment) {
		multiply<set>(wide, 1, bT, h);
		multiply<first ? add : set>(e, s, wide, power[0]);
		multiply<first ? set : add>(sum, 2, e, moment);
	}

public:
	bool gradient(const double *in, double *result) {
		const double *x = k.read(sigma.read(r.read(p.read(bT.read(power[0].read(in))))));
		double g = x[N], alpha = x[N + 1], mu = x[N + 2], b = g / (1 - g), c = g * g / (1 - g * g);
		multiply<add | transposed>(power[0], 1, bT, k);
		multiply<set>(e, 1, r, k);
		multiply<add | transposed>(p, 1, k, e);
		if (!findPowers())
			return false;

		barrier = Square{};
		for (int i = 0; i < N; i++) {
			barrier.at[i][i] = 1;
			for (int j = 0; j < N; j++)
				start.at[i][j] = x[i] * x[j];
		}
		v.combine(1, start, c, sigma);
		lambda.combine(1, start, b, sigma);
		solve(barrier, 1, power);
		solve(p, g, power);
		solve(v, g * g, powerT);
		multiply<set>(half, 1, power[0], v);
		multiply<set>(z, 1, half, powerT[0]);
		z.combine(c, sigma, 2 * g * g, z);
		multiply<set>(sp, 1, sigma, p);
		multiply<set>(psp, 1, p, sp);
		result[M * N] = p.dot(lambda) + 2 * alpha * psp.dot(z) + mu * invert();

		multiply<set>(half, 2 * alpha, sp, z);
		for (int i = 0; i < N; i++)
			for (int j = 0; j < N; j++)
				lambda.at[i][j] += half.at[i][j] + half.at[j][i];
		solve(lambda, g, powerT);
		solve(psp, g * g, power);
		solve(inverse, 1, powerT);
		addTerm<true>(g, p, lambda);
		addTerm<false>(4 * alpha * g * g, psp, v);
		addTerm<false>(mu, barrier, inverse);
		for (int i = 0; i < M; i++)
			std::memcpy(result + i * N, sum.at[i], N * sizeof *result);
		return true;
	}
};

template <int N> int run(peer_job job, const double *inputs, double *result) {
	static Loop<N> loop;
	for (int call = 0, input = job.first % job.cycle; call < job.calls; call++) {
		if (!loop.gradient(inputs + input * job.spacing, result))
			return 1;
		if (++input == job.cycle)
			input = 0;
	}
	return 0;
}

template <int N, int... others> int runOneOf(peer_job job, const double *inputs, double *result) {
	if (job.n == N)
		return run<N>(job, inputs, result);
	if constexpr (sizeof...(others) > 0)
		return runOneOf<others...>(job, inputs, result);
	return -1;
}

} // namespace

int doubling_run(peer_job job, const double *inputs, double *result) {
	return runOneOf<2, 4, 8, 12, 16, 32>(job, inputs, result);
}
