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
void dtrsm_(flag side, flag uplo, flag transa, flag diag, in_int m, in_int n, in_real alpha, in_real a, in_int lda,
	double *b, in_int ldb, size_t, size_t, size_t, size_t);
void sb03mx_(flag trana, in_int n, in_real a, in_int lda, double *c, in_int ldc, double *scale, double *dwork,
	int *info, size_t);
void sb03my_(flag trana, in_int n, in_real a, in_int lda, double *c, in_int ldc, double *scale, int *info, size_t);
void dtrsen_(flag job, flag compq, in_int select, in_int n, double *t, in_int ldt, double *q, in_int ldq, double *wr,
	double *wi, int *m, double *s, double *sep, double *work, in_int lwork, int *iwork, in_int liwork, int *info,
	size_t, size_t);
void dtrsyl_(flag trana, flag tranb, in_int isgn, in_int m, in_int n, in_real a, in_int lda, in_real b, in_int ldb,
	double *c, in_int ldc, double *scale, int *info, size_t, size_t);
void sb04qd_(in_int n, in_int m, double *a, in_int lda, double *b, in_int ldb, double *c, in_int ldc, double *z,
	in_int ldz, int *iwork, double *dwork, in_int ldwork, int *info);
void sb03od_(flag dico, flag fact, flag trans, in_int n, in_int m, double *a, in_int lda, double *q, in_int ldq,
	double *b, in_int ldb, double *scale, double *wr, double *wi, double *dwork, in_int ldwork, int *info,
	size_t, size_t, size_t);
void sb02md_(flag dico, flag hinv, flag uplo, flag scal, flag sort, in_int n, double *a, in_int lda, in_real g,
	in_int ldg, double *q, in_int ldq, double *rcond, double *wr, double *wi, double *s, in_int lds, double *u,
	in_int ldu, int *iwork, double *dwork, in_int ldwork, int *bwork, int *info, size_t, size_t, size_t, size_t, size_t);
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

// gemm_symmetric sets the n×n matrix c to op(a) op(b), which is known to be symmetric. From the
// size at which that pays, it computes the upper triangle, in panels, and mirrors it.
static void gemm_symmetric(flag ops, int n, int k, in_real a, in_real b, double *c) {
	int lda = ops[0] == 'N' ? n : k, ldb = ops[1] == 'N' ? k : n, width = n < 48 ? n : (n + 31) / 32 * 8;
	double one = 1, zero = 0;
	for (int first = 0; first < n; first += width) {
		int cols = n - first < width ? n - first : width, rows = first + cols;
		in_real panel = b + first * (ops[1] == 'N' ? ldb : 1);
		dgemm_(ops, ops + 1, &rows, &cols, &k, &one, a, &lda, panel, &ldb, &zero, c + first * n, &n, 1, 1);
		for (int i = 0; i < first; i++)
			for (int j = first; j < rows; j++)
				c[i * n + j] = c[j * n + i];
	}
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

// A basis is a Schur form F = U T Uᵀ, with its workspace and the first error of the solves in it.
typedef struct {
	int n, work_size, info;
	double *u, *t, *wr, *wi, *half, *work;

	// Where a stride of n would crowd a row into a few sets of the cache, dgees and the
	// triangular solves work on copies with a longer one, as our solvers do.
	int stride;
	double *spread[2];
} basis;

static basis new_basis(workspace *w, int n) {
	basis s = {.n = n, .stride = n % 64 ? n : n + 8};
	s.u = take(w, n * n);
	s.t = take(w, n * n);
	s.half = take(w, n * n);
	s.spread[0] = take(w, n * s.stride);
	s.spread[1] = take(w, n * s.stride);
	s.wr = take(w, n);
	s.wi = take(w, n);
	s.work = take_rest(w, &s.work_size);
	return s;
}

// spread returns an n×n matrix at the basis's stride: itself, or a copy in the given place.
static double *spread(basis *s, int place, double *a) {
	if (s->stride == s->n)
		return a;
	for (int j = 0; j < s->n; j++)
		copy(s->n, s->spread[place] + j * s->stride, a + j * s->n);
	return s->spread[place];
}

// gather undoes spread.
static void gather(basis *s, double *a, in_real from) {
	for (int j = 0; j < s->n && from != a; j++)
		copy(s->n, a + j * s->n, from + j * s->stride);
}

// factor replaces F, in t, by its Schur form.
static void factor(basis *s) {
	int n = s->n, selected;
	double *t = spread(s, 0, s->t), *u = t == s->t ? s->u : s->spread[1];
	dgees_("V", "N", NULL, &n, t, &s->stride, &selected, s->wr, s->wi, u, &s->stride, s->work, &s->work_size, NULL,
		&s->info, 1, 1);
	gather(s, s->t, t);
	gather(s, s->u, u);
}

static int run_schur(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n;
	basis s = new_basis(&w, n);
	s.t = result, s.u = result + n * n;
	for (int call = 0; call < job.calls && !s.info; call++) {
		copy(n * n, s.t, input(job, inputs, call));
		factor(&s);
	}
	return s.info;
}

// carry_in sets dst = UᵀC U for a symmetric C, which may be dst.
static void carry_in(basis *s, double *dst, in_real c) {
	int n = s->n;
	gemm("NN", n, n, n, 1, c, s->u, 0, s->half);
	gemm_symmetric("TN", n, n, s->u, s->half, dst);
}

// solve replaces C, in x, by the X of X − op(T)ᵀX op(T) = C, or of op(T)ᵀX + X op(T) + C = 0.
static void solve(basis *s, int continuous, flag op, double *t, double *x) {
	int n = s->n, info;
	double scale, *wide_t = spread(s, 0, t), *wide_x = spread(s, 1, x);
	if (continuous)
		sb03my_(op, &n, wide_t, &s->stride, wide_x, &s->stride, &scale, &info, 1);
	else
		sb03mx_(op, &n, wide_t, &s->stride, wide_x, &s->stride, &scale, s->work, &info, 1);
	gather(s, x, wide_x);
	scaled(n * n, x, -1 / scale, x);
	if (!s->info)
		s->info = info;
}

static int run_lyapunov(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n;
	basis s = new_basis(&w, n);
	for (int call = 0; call < job.calls && !s.info; call++) {
		const double *f = input(job, inputs, call);
		copy(n * n, s.t, f);
		factor(&s);
		carry_in(&s, result, f + n * n);
		solve(&s, job.continuous, "N", s.t, result);
		gemm("NN", n, n, n, 1, s.u, result, 0, s.half);
		gemm_symmetric("NT", n, n, s.half, s.u, result);
	}
	return s.info;
}

// widened copies a matrix with so many rows and n columns to one of the basis's two spread places.
static double *widened(basis *s, int place, int rows, in_real a) {
	for (int j = 0; j < s->n; j++)
		copy(rows, s->spread[place] + j * s->stride, a + j * rows);
	return s->spread[place];
}

static int run_reorder(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, count, one = 1, unused, *chosen = (int *)take(&w, n);
	basis s = new_basis(&w, n);
	for (int call = 0; call < job.calls && !s.info; call++) {
		const double *form = input(job, inputs, call);
		double *t = widened(&s, 0, n, form), *u = widened(&s, 1, n, form + n * n), condition;
		for (int i = 0; i < n; i++)
			chosen[i] = form[i * n + i] < 0;
		dtrsen_("N", "V", chosen, &n, t, &s.stride, u, &s.stride, s.wr, s.wi, &count, &condition, &condition, s.work,
			&s.work_size, &unused, &one, &s.info, 1, 1);
	}
	gather(&s, result, s.spread[0]);
	gather(&s, result + n * n, s.spread[1]);
	return s.info;
}

// run_sylvester is Bartels and Stewart's method for A X + X B = C. It factors Aᵀ, as dtrsyl then
// runs down the columns of one Schur form.
static int run_sylvester(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, nn = n * n, plus = 1;
	double *left_t = take(&w, nn), *left_u = take(&w, nn), *wide_x = take(&w, n * (n + 8)), scale;
	basis right = new_basis(&w, n), left = right;
	left.t = left_t, left.u = left_u;
	for (int call = 0; call < job.calls && !left.info && !right.info; call++) {
		const double *a = input(job, inputs, call), *b = a + nn, *c = b + nn;
		for (int j = 0; j < n; j++)
			for (int i = 0; i < n; i++)
				left.t[j * n + i] = a[i * n + j];
		copy(nn, right.t, b);
		factor(&left);
		factor(&right);
		gemm("NN", n, n, n, 1, c, right.u, 0, left.half);
		double one = 1, zero = 0;
		dgemm_("T", "N", &n, &n, &n, &one, left.u, &n, left.half, &n, &zero, wide_x, &left.stride, 1, 1);
		if (!left.info)
			dtrsyl_("T", "N", &plus, &n, &n, spread(&left, 0, left.t), &left.stride, spread(&left, 1, right.t),
				&left.stride, wide_x, &left.stride, &scale, &left.info, 1, 1);
		dgemm_("N", "N", &n, &n, &n, &one, left.u, &n, wide_x, &left.stride, &zero, left.half, &n, 1, 1);
		gemm("NT", n, n, n, 1 / scale, left.half, right.u, 0, result);
	}
	return left.info ? left.info : right.info;
}

// run_hessenberg_schur solves X − A X B = C by SB04QD, which needs only one Schur form.
static int run_hessenberg_schur(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, nn = n * n, *iwork = (int *)take(&w, 2 * n);
	double *x = take(&w, n * (n + 8)), *z = take(&w, n * (n + 8));
	basis s = new_basis(&w, n);
	for (int call = 0; call < job.calls && !s.info; call++) {
		const double *a = input(job, inputs, call), *b = a + nn, *c = b + nn;
		for (int j = 0; j < n; j++) {
			scaled(n, s.spread[0] + j * s.stride, -1, a + j * n);
			copy(n, x + j * s.stride, c + j * n);
		}
		sb04qd_(&n, &n, s.spread[0], &s.stride, widened(&s, 1, n, b), &s.stride, x, &s.stride, z, &s.stride, iwork,
			s.work, &s.work_size, &s.info);
	}
	gather(&s, result, x);
	return s.info;
}

static int run_gramian(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n;
	double *q = take(&w, n * (n + 8)), scale = 1;
	basis s = new_basis(&w, n);
	for (int call = 0; call < job.calls && !s.info; call++) {
		const double *f = input(job, inputs, call);
		sb03od_(job.continuous ? "C" : "D", "N", "N", &n, &job.m, widened(&s, 0, n, f), &s.stride, q, &s.stride,
			widened(&s, 1, job.m, f + n * n), &s.stride, &scale, s.wr, s.wi, s.work, &s.work_size, &s.info, 1, 1, 1);
	}
	for (int j = 0; j < n; j++)
		scaled(j + 1, result + j * n, 1 / scale, s.spread[1] + j * s.stride);
	return s.info;
}

// gain sets K = −(R + BᵀP B)⁻¹BᵀP A, or K = −R⁻¹BᵀP. It spoils r, and uses n×m of scratch.
static int gain(peer_job job, in_real a, in_real b, double *r, in_real p, double *k, double *scratch) {
	int n = job.n, m = job.m, info;
	if (job.continuous) {
		gemm("TN", m, n, n, -1, b, p, 0, k);
	} else {
		gemm("NN", n, m, n, 1, p, b, 0, scratch);
		gemm("TN", m, m, n, 1, b, scratch, 1, r);
		gemm("TN", m, n, n, -1, scratch, a, 0, k);
	}
	dposv_("U", &m, &n, r, &m, k, &m, &info, 1);
	return info;
}

// run_riccati takes the Schur form of the Hamiltonian or symplectic matrix, with no scaling. Of the
// two symplectic matrices, HINV = D is the one whose Schur form needs hardly any reordering.
static int run_riccati(peer_job job, const double *inputs, double *result, workspace w) {
	int n = job.n, m = job.m, twice = 2 * n, info = 0, size;
	double *p = result, *k = result + n * n, rcond, one = 1;
	double *spoilt = take(&w, n * n), *g = take(&w, n * n), *r = take(&w, m * m), *root = take(&w, n * m);
	double *s = take(&w, twice * twice), *u = take(&w, twice * twice), *wr = take(&w, twice), *wi = take(&w, twice);
	int *iwork = (int *)take(&w, twice), *bwork = (int *)take(&w, twice);
	double *rest = take_rest(&w, &size);
	for (int call = 0; call < job.calls && !info; call++) {
		const double *a = input(job, inputs, call), *b = a + n * n, *weights = b + n * m;
		// G = B R⁻¹Bᵀ
		copy(m * m, r, weights + n * n);
		copy(n * m, root, b);
		dpotrf_("U", &m, r, &m, &info, 1);
		dtrsm_("R", "U", "N", "N", &n, &m, &one, r, &m, root, &n, 1, 1, 1, 1);
		gemm_symmetric("NT", n, m, root, root, g);

		copy(n * n, spoilt, a);
		copy(n * n, p, weights);
		if (!info)
			sb02md_(job.continuous ? "C" : "D", "D", "U", "N", job.continuous ? "S" : "U", &n, spoilt, &n, g, &n, p, &n,
				&rcond, wr, wi, s, &twice, u, &twice, iwork, rest, &size, bwork, &info, 1, 1, 1, 1, 1);
		copy(m * m, r, weights + n * n);
		if (!info)
			info = gain(job, a, b, r, p, k, root);
	}
	return info;
}

// run_pencil takes the generalised Schur form of the extended pencil, and so inverts neither A nor R.
static int run_pencil(peer_job job, const double *inputs, double *result, workspace w) {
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
		if (!info)
			info = gain(job, a, b, r, p, k, pb);
	}
	return info;
}

// A loop is one closed loop of the gradient, in the notation of docs/method.md, for Gaussian
// noise, no cross term and radius 1. The data go into the Schur basis once, and only the gradient comes out.
typedef struct {
	int n, m;
	const double *a, *b, *q, *r, *sigma, *k, *x;
	double gamma, alpha, mu;

	// The rest is in the Schur basis.
	double *b_in, *sigma_in, *x_in;
	double *t_gamma, *t_gamma2;  // √γ T and γT
	double *p, *v, *z, *barrier; // P, V, Z and P̃
	double *sp, *psp;            // ΣP and PΣP
	double *factor;              // P̃'s Cholesky factor, then Λ̃
	double *e;                   // R K, then the left factor of each term of the gradient
	double *sum;                 // the gradient
	double *lambda, *wide;       // Λ or Y, and m×n of scratch
	basis basis;
} loop;

static loop new_loop(workspace *w, int n, int m) {
	loop l = {.n = n, .m = m};
	double **squares[] = {&l.sigma_in, &l.t_gamma, &l.t_gamma2, &l.p, &l.v, &l.z, &l.barrier,
		&l.sp, &l.psp, &l.factor, &l.lambda};
	double **wides[] = {&l.b_in, &l.x_in, &l.e, &l.sum, &l.wide};
	for (size_t i = 0; i < sizeof squares / sizeof *squares; i++)
		*squares[i] = take(w, n * n);
	for (size_t i = 0; i < sizeof wides / sizeof *wides; i++)
		*wides[i] = take(w, m * n);
	l.basis = new_basis(w, n);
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

// close_loop takes the Schur form of F = A + B K, and carries the data in. It leaves Q_K in p.
static void close_loop(loop *l) {
	int n = l->n, m = l->m, nn = n * n;
	basis *s = &l->basis;
	copy(nn, s->t, l->a);
	gemm("NN", n, n, m, 1, l->b, l->k, 1, s->t);
	factor(s);
	scaled(nn, l->t_gamma, sqrt(l->gamma), s->t);
	scaled(nn, l->t_gamma2, l->gamma, s->t);

	gemm("NN", m, n, m, 1, l->r, l->k, 0, l->wide);
	copy(nn, l->p, l->q);
	gemm("TN", n, n, m, 1, l->k, l->wide, 1, l->p);
	carry_in(s, l->p, l->p);
	carry_in(s, l->sigma_in, l->sigma);
	gemm("NN", m, n, n, 1, l->wide, s->u, 0, l->e);
	gemm("TN", n, m, n, 1, s->u, l->b, 0, l->b_in);
	gemm("TN", n, 1, n, 1, s->u, l->x, 0, l->x_in);
}

// barrier computes P̃ = cost(I, 1), and returns log det P̃.
static double barrier(loop *l) {
	int n = l->n, nn = n * n;
	memset(l->barrier, 0, nn * sizeof(double));
	for (int i = 0; i < n; i++)
		l->barrier[i * n + i] = 1;
	solve(&l->basis, 0, "N", l->basis.t, l->barrier);
	copy(nn, l->factor, l->barrier);
	if (!l->basis.info)
		dpotrf_("L", &n, l->factor, &n, &l->basis.info, 1);
	double log_det = 0;
	for (int i = 0; i < n; i++)
		log_det += 2 * log(l->factor[i * n + i]);
	return log_det;
}

// objective computes P, V and Z, and returns mean + α·variance.
static double objective(loop *l) {
	int n = l->n, nn = n * n;
	basis *s = &l->basis;
	double g = l->gamma, b = g / (1 - g), c = g * g / (1 - g * g), start = 0;

	// P = cost(Q_K, γ), V = cov(x xᵀ + cΣ, γ²) and Z = T V Tᵀ
	solve(s, 0, "N", l->t_gamma, l->p);
	for (int j = 0; j < n; j++)
		for (int i = 0; i < n; i++) {
			l->v[j * n + i] = l->x_in[i] * l->x_in[j] + c * l->sigma_in[j * n + i];
			start += l->x_in[i] * l->x_in[j] * l->p[j * n + i];
		}
	solve(s, 0, "T", l->t_gamma2, l->v);
	gemm("NN", n, n, n, 1, s->t, l->v, 0, s->half);
	gemm_symmetric("NT", n, n, s->half, s->t, l->z);

	gemm("NN", n, n, n, 1, l->sigma_in, l->p, 0, l->sp);
	gemm_symmetric("NN", n, n, l->p, l->sp, l->psp);
	double mean = start + b * dot(nn, l->p, l->sigma_in);
	double variance = 2 * c * dot(nn, l->psp, l->sigma_in) + 4 * g * g * dot(nn, l->psp, l->z);
	return mean + l->alpha * variance;
}

// add_term sets e to s BᵀH T + keep·e, and the sum to e M + (1 − keep)·sum.
static void add_term(loop *l, double s, in_real h, in_real moment, int keep) {
	int n = l->n, m = l->m;
	gemm("TN", m, n, n, 1, l->b_in, h, 0, l->wide);
	gemm("NN", m, n, n, s, l->wide, l->basis.t, keep, l->e);
	gemm("NN", m, n, n, 1, l->e, moment, 1 - keep, l->sum);
}

// gradient sets dst = 2 ((R K + γ BᵀP F) Λ + γ² BᵀY F V + μ BᵀP̃ F Λ̃).
static void gradient(loop *l, double *dst) {
	int n = l->n, m = l->m, nn = n * n;
	basis *s = &l->basis;
	double g = l->gamma, b = g / (1 - g), c = g * g / (1 - g * g);

	// Λ = cov(x xᵀ + bΣ + 4α sym(ΣP (cΣ + 2γ²Z)), γ)
	for (int i = 0; i < nn; i++)
		l->lambda[i] = c * l->sigma_in[i] + 2 * g * g * l->z[i];
	gemm("NN", n, n, n, 2 * l->alpha, l->sp, l->lambda, 0, s->half);
	for (int j = 0; j < n; j++)
		for (int i = 0; i < n; i++)
			l->lambda[j * n + i] = l->x_in[i] * l->x_in[j] + b * l->sigma_in[j * n + i] + s->half[j * n + i] + s->half[i * n + j];
	solve(s, 0, "T", l->t_gamma, l->lambda);
	add_term(l, g, l->p, l->lambda, 1);

	// Y = cost(4α PΣP, γ²)
	scaled(nn, l->lambda, 4 * l->alpha, l->psp);
	solve(s, 0, "N", l->t_gamma2, l->lambda);
	add_term(l, g * g, l->lambda, l->v, 0);

	// Λ̃ = cov(P̃⁻¹, 1)
	if (!s->info)
		dpotri_("L", &n, l->factor, &n, &s->info, 1);
	for (int j = 0; j < n; j++)
		for (int i = 0; i < j; i++)
			l->factor[j * n + i] = l->factor[i * n + j];
	solve(s, 0, "T", s->t, l->factor);
	add_term(l, l->mu, l->barrier, l->factor, 0);
	gemm("NT", m, n, n, 2, l->sum, s->u, 0, dst);
}

static int run_gradient(peer_job job, const double *inputs, double *result, workspace w) {
	loop l = new_loop(&w, job.n, job.m);
	for (int call = 0; call < job.calls && !l.basis.info; call++) {
		read_loop(&l, input(job, inputs, call));
		close_loop(&l);
		double log_det = barrier(&l);
		result[job.m * job.n] = objective(&l) + l.mu * log_det;
		gradient(&l, result);
	}
	return l.basis.info;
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
	case PEER_PENCIL:
		return run_pencil(job, inputs, result, w);
	case PEER_DOUBLING:
		return doubling_run(job, inputs, result);
	case PEER_REORDER:
		return run_reorder(job, inputs, result, w);
	case PEER_SYLVESTER:
		return (job.continuous ? run_sylvester : run_hessenberg_schur)(job, inputs, result, w);
	case PEER_GRAMIAN:
		return run_gramian(job, inputs, result, w);
	default:
		return run_gradient(job, inputs, result, w);
	}
}
