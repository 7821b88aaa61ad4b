// The kernels of the examples. Dense matrices are stored row by row.
#ifndef KERNELS_H
#define KERNELS_H

#include <stdlib.h>

#ifndef REAL
#define REAL double
#endif
typedef REAL real;

// Compressed rows or columns: those of line i are at starts[i] up to starts[i + 1].
struct sparse {
  int rows, cols;
  int *starts, *indices;
  double *values;
};

// A matrix in compressed rows, with room for `capacity` entries and nothing set.
static inline struct sparse sparse_new(int rows, int cols, int capacity) {
  return (struct sparse){rows, cols, malloc((rows + 1) * sizeof(int)), malloc(capacity * sizeof(int)),
                         malloc(capacity * sizeof(double))};
}

static inline void sparse_free(struct sparse *a) {
  free(a->starts);
  free(a->indices);
  free(a->values);
}

// ---- Sparse formats

// y = alpha A x + beta y, for A in compressed rows.
void csr_spmv(double alpha, const struct sparse *a, const double *x, double beta, double *y);
// y = A x, for a symmetric A whose lower triangle is stored in compressed columns.
void symmetric_spmv(const struct sparse *a, const double *x, double *y);
// Sorts triplets into compressed rows. The arrays of `a` have room for them.
void coo_to_csr(int count, const int *rows, const int *cols, const double *values, struct sparse *a);
// T = A', both in compressed rows. The arrays of `t` have room for it.
void csr_transpose(const struct sparse *a, struct sparse *t);
// Adds up, in place, the entries of compressed rows that share a position.
void sum_duplicates(struct sparse *a);
// y = A x, for A in ELLPACK form: `width` slots a row, stored slot by slot, with column -1 in the empty ones.
void ell_spmv(int rows, int width, const int *columns, const double *values, const double *x, double *y);
// y += A x, for A in compressed rows of dense blocks, each `size` by `size` and stored row by row.
void bsr_spmv(const struct sparse *a, int size, const double *x, double *y);

// ---- Sparse products and sums

// C = A + B, by merging sorted compressed rows. The arrays of `c` have room for it.
void csr_add(const struct sparse *a, const struct sparse *b, struct sparse *c);
// C = A B in compressed rows, by Gustavson's method. The arrays of `c` have room for it; its rows are not sorted.
void spgemm(const struct sparse *a, const struct sparse *b, struct sparse *c);

// ---- Solves

// Solves L x = b in place, for L in sorted compressed rows with its diagonal stored.
void lower_solve(const struct sparse *l, double *x);
// Solves U x = b in place, for U in sorted compressed columns with its diagonal stored.
void upper_solve(const struct sparse *u, double *x);
// Solves a tridiagonal system in place, by the Thomas algorithm. Row i is below[i], diagonal[i], above[i].
void tridiagonal_solve(int n, const double *below, double *diagonal, const double *above, double *x);
// One Gauss-Seidel sweep towards A x = b, for A in compressed rows with its diagonal stored.
void gauss_seidel(const struct sparse *a, const double *b, double *x);

// ---- Factorisations

// A = L U in place, without pivoting. The unit diagonal of L is not stored.
void lu(int n, double *a);
// A = L D L' for a symmetric A. `l` starts as the identity.
void ldl(int n, const double *a, double *l, double *d);
// A = L L' for a symmetric A. `l` starts as zeros. Returns 0 unless A is positive definite.
int cholesky(int n, const double *a, double *l);

// ---- Stencils

// One explicit step of the heat equation on a ring of n cells.
void heat_stencil(int n, double rate, const double *u, double *next);
// The five-point Laplacian on the interior of a grid, tile by tile.
void tiled_laplacian(int rows, int cols, int tile, const double *u, double *out);

// ---- Dense products

// C += A B, block by block. A is m by k, and B is k by n.
void blocked_gemm(int m, int k, int n, int block, const real *a, const real *b, real *c);
// C = A B by Strassen's method, for n a power of two.
void strassen(int n, const double *a, const double *b, double *c);

// ---- SIMD

// The dot product, two lanes at a time with SSE2.
double sse_dot(int n, const double *x, const double *y);
// y += alpha x, four lanes at a time with AVX, and a mask for the rest.
void avx_axpy(int n, double alpha, const double *x, double *y);
// Transposes a 4 by 4 matrix of floats with SSE shuffles.
void sse_transpose(const float *a, float *t);

#endif
