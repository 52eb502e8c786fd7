// The peers: SLICOT and LAPACK on OpenBLAS, and doubling. Matrices are column-major.

// Each routine reads the input and writes the result that its comment lists,
// one item after another.
typedef enum {
	PEER_PRODUCT,   // A, B → A B
	PEER_SCHUR,     // A → T, U
	PEER_LYAPUNOV,  // F, C → X, where X − FᵀX F = C or FᵀX + X F + C = 0
	PEER_RICCATI,   // A, B, Q, R → P, K
	PEER_PENCIL,    // the same by SB02OD, in discrete time only
	PEER_GRADIENT,  // A, B, Q, R, Σ, K, x, γ, α, μ → ∇J_μ, J_μ
	PEER_DOUBLING,  // the same, with A, K and ∇J_μ row-major
	PEER_REORDER,   // T, U → T, U, with the eigenvalues left of the imaginary axis first
	PEER_SYLVESTER, // A, B, C → X, where X − A X B = C or A X + X B = C
	PEER_GRAMIAN,   // F, G → U, where X = UᵀU solves PEER_LYAPUNOV's equation for C = GᵀG
} peer_routine;

// A peer_job is one round of calls. The loop is in C, so that the cost of
// crossing from Go is not the peer's.
typedef struct {
	peer_routine routine;
	int continuous;     // the clock of a matrix equation
	int n, m;           // states and inputs
	int first, calls;   // the round solves inputs first, first + 1, … modulo cycle
	int cycle, spacing; // the number of inputs, and the doubles from one to the next
	int work_size;      // doubles of workspace
} peer_job;

// peer_run makes a round of calls, and returns the first INFO that is not zero.
int peer_run(peer_job job, const double *inputs, double *result, double *work);

// doubling_run is peer_run for PEER_DOUBLING. It returns −1 for a size that it was not compiled for.
int doubling_run(peer_job job, const double *inputs, double *result);

// peer_stray_symbol names a BLAS or LAPACK routine that SLICOT would not take
// from OpenBLAS, or is NULL.
const char *peer_stray_symbol(void);

char *openblas_get_corename(void);
char *openblas_get_config(void);
