struct csr {
  int rows, columns;
  int *row_start; // rows + 1 offsets into column and value
  int *column;
  double *value;
};

// y = A x
void csr_multiply(const struct csr *a, const double *x, double *y);
