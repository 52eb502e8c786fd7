#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "peer.h"

// The Fortran routines. Each character argument has its length at the end.
typedef const char *flag;
typedef const int *in_int;
typedef const double *in_real;

void dgemm_(flag transa, flag transb, in_int m, in_int n, in_int k, in_real alpha, in_real a, in_int lda,
	in_real b, in_int ldb, in_real beta, double *c, in_int ldc, size_t, size_t);
double ddot_(in_int n, in_real x, in_int incx, in_real y, in_int incy);
void dpotrf_(flag uplo, in_int n, double *a, in_int lda, int *info, size_t);
void dpotri_(flag uplo, in_int n, double *a, in_int lda, int *info, size_t);
void dposv_(flag uplo, in_int n, in_int nrhs, double *a, in_int lda, double *b, in_int ldb, int *info, size_t);
void dgees_(flag jobvs, flag sort, void *select, in_int n, double *a, in_int lda, int *sdim, double *wr, double *wi,
	double *vs, in_int ldvs, double *work, in_int lwork, int *bwork, int *info, size_t, size_t);
void sb03md_(flag dico, flag job, flag fact, flag trana, in_int n, double *a, in_int lda, double *u, in_int ldu,
	double *c, in_int ldc, double *scale, double *sep, double *ferr, double *wr, double *wi, int *iwork,
	double *dwork, in_int ldwork, int *info, size_t, size_t, size_t, size_t);
void sb02od_(flag dico, flag jobb, flag fact, flag uplo, flag jobl, flag sort, in_int n, in_int m, in_int p,
	in_real a, in_int lda, in_real b, in_int ldb, double *q, in_int ldq, double *r, in_int ldr, double *l, in_int ldl,
	double *rcond, double *x, in_int ldx, double *alfar, double *alfai, double *beta, double *s, in_int lds,
	double *t, in_int ldt, double *u, in_int ldu, in_real tol, int *iwork, double *dwork, in_int ldwork,
	int *bwork, int *info, size_t, size_t, size_t, size_t, size_t, size_t);

const char *peer_stray_symbol(void) {
	static const char *const names[] = {"dgemm_", "dtrmm_", "dsyr2k_", "dsymv_", "dgees_", "dgges_", "dhseqr_"};
	for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
		Dl_info found;
		if (!dladdr(dlsym(RTLD_DEFAULT, names[i]), &found) || !strstr(found.dli_fname, "openblas"))
			return names[i];
	}
	return NULL;
}

// A workspace hands out arrays that start on a cache line. What is left of it
// goes to the Fortran routines, and is more than their blocked code asks for.
typedef struct {
	double *next, *end;
} workspace;

static double *take(workspace *w, int count) {
	double *start = (double *)(((uintptr_t)w->next + 63) & ~(uintptr_t)63);
	w->next = start + count;
	return start;
}

static double *take_rest(workspace *w, int *count) {
	double *start = take(w, 0);
	*count = w->end - start;
	return start;
}

static const double *input(peer_job job, const double *inputs, int call) {
	return inputs + (size_t)((job.first + call) % job.cycle) * job.spacing;
}

// gemm sets the m×n matrix c to alpha op(a) op(b) + beta c. The two letters of ops are N or T.
static void gemm(flag ops, int m, int n, int k, double alpha, in_real a, in_real b, double beta, double *c) {
	int lda = ops[0] == 'N' ? m : k, ldb = ops[1] == 'N' ? k : n;
	dgemm_(ops, ops + 1, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &m, 1, 1);
}

static double dot(int count, in_real x, in_real y) {
	int step = 1;
	return ddot_(&count, x, &step, y, &step);
}

static void copy(int count, double *dst, in_real src) {
	memcpy(dst, src, count * sizeof *dst);
}

static void scaled(int count, double *dst, double alpha, in_real src) {
	for (int i = 0; i < count; i++)
		dst[i] = alpha * src[i];
}

static int run_product(peer_job job, const double *inputs, double *result) {
	int n = job.n;
	for (int call = 0; call < job.calls; call++)
		gemm("NN", n, n, n, 1, inputs, inputs + n * n, 0, result);
	return 0;
}

static int run_schur(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, info = 0, selected, size;
	double *wr = take(&w, n), *wi = take(&w, n), *rest = take_rest(&w, &size);
	for (int call = 0; call < job.calls && !info; call++) {
		copy(n * n, result, input(job, inputs, call));
		dgees_("V", "N", NULL, &n, result, &n, &selected, wr, wi, result + n * n, &n, rest, &size, NULL, &info, 1, 1);
	}
	return info;
}

// A stein holds the Schur vectors and the workspace of SB03MD, and its first error.
typedef struct {
	int n, work_size, info;
	double *u, *wr, *wi, *work;
} stein;

static stein new_stein(workspace *w, int n) {
	stein s = {.n = n};
	s.u = take(w, n * n);
	s.wr = take(w, n);
	s.wi = take(w, n);
	s.work = take_rest(w, &s.work_size);
	return s;
}

// solve replaces C, in x, by the X of X − op(F)ᵀX op(F) = C. If fact is N, t
// holds F and receives its Schur form. If fact is F, t holds that form already.
static void solve(stein *s, flag fact, flag op, double *t, double *x) {
	int n = s->n, info;
	double scale, unused;
	sb03md_("D", "X", fact, op, &n, t, &n, s->u, &n, x, &n, &scale, &unused, &unused, s->wr, s->wi, NULL,
		s->work, &s->work_size, &info, 1, 1, 1, 1);
	scaled(n * n, x, -1 / scale, x);
	if (!s->info)
		s->info = info;
}

static int run_lyapunov(peer_job job, const double *inputs, double *result, workspace w) {
	int nn = job.n * job.n;
	double *t = take(&w, nn);
	stein s = new_stein(&w, job.n);
	for (int call = 0; call < job.calls && !s.info; call++) {
		const double *f = input(job, inputs, call);
		copy(nn, t, f);
		copy(nn, result, f + nn);
		solve(&s, "N", "N", t, result);
	}
	return s.info;
}

static int run_riccati(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, m = job.m, twice = 2 * n, pencil = 2 * n + m, info = 0, size;
	double *p = result, *k = result + n * n, rcond, tolerance = 0;
	double *q = take(&w, n * n), *r = take(&w, m * m), *pb = take(&w, n * m);
	double *s = take(&w, pencil * pencil), *t = take(&w, pencil * twice), *u = take(&w, twice * twice);
	double *alfar = take(&w, twice), *alfai = take(&w, twice), *beta = take(&w, twice);
	int *iwork = (int *)take(&w, pencil), *bwork = (int *)take(&w, twice);
	double *rest = take_rest(&w, &size);
	for (int call = 0; call < job.calls && !info; call++) {
		const double *a = input(job, inputs, call), *b = a + n * n, *weights = b + n * m;
		copy(n * n, q, weights); // SB02OD scales Q and R in place, and restores them
		copy(m * m, r, weights + n * n);
		sb02od_("D", "B", "N", "U", "Z", "S", &n, &m, &n, a, &n, b, &n, q, &n, r, &m, pb, &n, &rcond, p, &n,
			alfar, alfai, beta, s, &pencil, t, &pencil, u, &twice, &tolerance, iwork, rest, &size, bwork, &info,
			1, 1, 1, 1, 1, 1);
		if (info)
			break;
		// K = −(R + BᵀP B)⁻¹ BᵀP A
		gemm("NN", n, m, n, 1, p, b, 0, pb);
		gemm("TN", m, m, n, 1, b, pb, 1, r);
		gemm("TN", m, n, n, -1, pb, a, 0, k);
		dposv_("U", &m, &n, r, &m, k, &m, &info, 1);
	}
	return info;
}

// A loop is one closed loop of the gradient, in the notation of docs/method.md,
// for Gaussian noise, no cross term and radius 1.
typedef struct {
	int n, m;
	const double *a, *b, *q, *r, *sigma, *k, *x;
	double gamma, alpha, mu;

	double *f, *t, *t_gamma, *t_gamma2; // F, and the Schur forms of F, √γ F and γF
	double *p, *w, *z, *barrier;        // P, W, Z and P̃
	double *e;                          // R K, then the left factor of each term of the gradient
	double *sp, *psp;                   // ΣP and PΣP
	double *factor;                     // P̃'s Cholesky factor, then Λ̃
	double *lambda, *square, *wide;     // Λ_P or Λ_Z, and scratch: n×n and m×n
	stein stein;
} loop;

static loop new_loop(workspace *w, int n, int m) {
	loop l = {.n = n, .m = m};
	double **squares[] = {&l.f, &l.t, &l.t_gamma, &l.t_gamma2, &l.p, &l.w, &l.z, &l.barrier,
		&l.sp, &l.psp, &l.factor, &l.lambda, &l.square};
	for (size_t i = 0; i < sizeof squares / sizeof *squares; i++)
		*squares[i] = take(w, n * n);
	l.e = take(w, m * n);
	l.wide = take(w, m * n);
	l.stein = new_stein(w, n);
	return l;
}

static void read_loop(loop *l, const double *in) {
	int n = l->n, m = l->m;
	l->a = in;
	l->b = l->a + n * n;
	l->q = l->b + n * m;
	l->r = l->q + n * n;
	l->sigma = l->r + m * m;
	l->k = l->sigma + n * n;
	l->x = l->k + m * n;
	l->gamma = l->x[n], l->alpha = l->x[n + 1], l->mu = l->x[n + 2];
}

// factor_barrier computes F = A + B K, its one Schur form, and P̃ = cost(I, 1).
// It returns log det P̃.
static double factor_barrier(loop *l) {
	int n = l->n, nn = n * n;
	copy(nn, l->f, l->a);
	gemm("NN", n, n, l->m, 1, l->b, l->k, 1, l->f);
	copy(nn, l->t, l->f);
	memset(l->barrier, 0, nn * sizeof(double));
	for (int i = 0; i < n; i++)
		l->barrier[i * n + i] = 1;
	solve(&l->stein, "N", "N", l->t, l->barrier);
	scaled(nn, l->t_gamma, sqrt(l->gamma), l->t);
	scaled(nn, l->t_gamma2, l->gamma, l->t);

	copy(nn, l->factor, l->barrier);
	if (!l->stein.info)
		dpotrf_("L", &n, l->factor, &n, &l->stein.info, 1);
	double log_det = 0;
	for (int i = 0; i < n; i++)
		log_det += 2 * log(l->factor[i * n + i]);
	return log_det;
}

// objective computes P and Z, and returns mean + α·variance.
static double objective(loop *l) {
	int n = l->n, m = l->m, nn = n * n;
	double g = l->gamma, b = g / (1 - g), c = g * g / (1 - g * g);

	// P = cost(Q + KᵀR K, γ)
	gemm("NN", m, n, m, 1, l->r, l->k, 0, l->e);
	copy(nn, l->p, l->q);
	gemm("TN", n, n, m, 1, l->k, l->e, 1, l->p);
	solve(&l->stein, "F", "N", l->t_gamma, l->p);

	// Z = cov(F W Fᵀ, γ²), with W = x xᵀ + cΣ
	double start = 0;
	for (int j = 0; j < n; j++)
		for (int i = 0; i < n; i++) {
			l->w[j * n + i] = l->x[i] * l->x[j] + c * l->sigma[j * n + i];
			start += l->x[i] * l->x[j] * l->p[j * n + i];
		}
	gemm("NN", n, n, n, 1, l->f, l->w, 0, l->square);
	gemm("NT", n, n, n, 1, l->square, l->f, 0, l->z);
	solve(&l->stein, "F", "T", l->t_gamma2, l->z);

	gemm("NN", n, n, n, 1, l->sigma, l->p, 0, l->sp);
	gemm("NN", n, n, n, 1, l->p, l->sp, 0, l->psp);
	double mean = start + b * dot(nn, l->p, l->sigma);
	double variance = 2 * c * dot(nn, l->psp, l->sigma) + 4 * g * g * dot(nn, l->psp, l->z);
	return mean + l->alpha * variance;
}

// feedback sets the m×n matrix dst to alpha BᵀX F + beta dst.
static void feedback(loop *l, double alpha, in_real x, double beta, double *dst) {
	int n = l->n, m = l->m;
	gemm("TN", m, n, n, 1, l->b, x, 0, l->wide);
	gemm("NN", m, n, n, alpha, l->wide, l->f, beta, dst);
}

// gradient sets dst = 2 (E Λ_P + BᵀΛ_Z F V + μ BᵀP̃ F Λ̃).
static void gradient(loop *l, double *dst) {
	int n = l->n, m = l->m, nn = n * n;
	double g = l->gamma, b = g / (1 - g), c = g * g / (1 - g * g), d = 4 * l->alpha * g * g;

	// Λ_P = cov(x xᵀ + bΣ + sym(ΣP (4αcΣ + 2dZ)), γ)
	for (int i = 0; i < nn; i++)
		l->lambda[i] = 4 * l->alpha * c * l->sigma[i] + 2 * d * l->z[i];
	gemm("NN", n, n, n, 0.5, l->sp, l->lambda, 0, l->square);
	for (int j = 0; j < n; j++)
		for (int i = 0; i < n; i++)
			l->lambda[j * n + i] = l->x[i] * l->x[j] + b * l->sigma[j * n + i] + l->square[j * n + i] + l->square[i * n + j];
	solve(&l->stein, "F", "T", l->t_gamma, l->lambda);
	feedback(l, g, l->p, 1, l->e);
	gemm("NN", m, n, n, 2, l->e, l->lambda, 0, dst);

	// Λ_Z = cost(d PΣP, γ²) and V = W + γ²Z
	scaled(nn, l->lambda, d, l->psp);
	solve(&l->stein, "F", "N", l->t_gamma2, l->lambda);
	for (int i = 0; i < nn; i++)
		l->w[i] += g * g * l->z[i];
	feedback(l, 1, l->lambda, 0, l->e);
	gemm("NN", m, n, n, 2, l->e, l->w, 1, dst);

	// Λ̃ = cov(P̃⁻¹, 1)
	if (!l->stein.info)
		dpotri_("L", &n, l->factor, &n, &l->stein.info, 1);
	for (int j = 0; j < n; j++)
		for (int i = 0; i < j; i++)
			l->factor[j * n + i] = l->factor[i * n + j];
	solve(&l->stein, "F", "T", l->t, l->factor);
	feedback(l, l->mu, l->barrier, 0, l->e);
	gemm("NN", m, n, n, 2, l->e, l->factor, 1, dst);
}

static int run_gradient(peer_job job, const double *inputs, double *result, workspace w) {
	loop l = new_loop(&w, job.n, job.m);
	for (int call = 0; call < job.calls && !l.stein.info; call++) {
		read_loop(&l, input(job, inputs, call));
		double log_det = factor_barrier(&l);
		result[job.m * job.n] = objective(&l) + l.mu * log_det;
		gradient(&l, result);
	}
	return l.stein.info;
}

int peer_run(peer_job job, const double *inputs, double *result, double *work) {
	workspace w = {work, work + job.work_size};
	switch (job.routine) {
	case PEER_PRODUCT:
		return run_product(job, inputs, result);
	case PEER_SCHUR:
		return run_schur(job, inputs, result, w);
	case PEER_LYAPUNOV:
		return run_lyapunov(job, inputs, result, w);
	case PEER_RICCATI:
		return run_riccati(job, inputs, result, w);
	default:
		return run_gradient(job, inputs, result, w);
	}
}
