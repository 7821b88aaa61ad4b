// The order conditions of Dormand and Prince's method, and of its error estimate. SLIP spoils one weight.
$input double H;

static const double c[7] = {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};

#define ERROR_WEIGHTS                                                                                   \
  {35.0 / 384 - 5179.0 / 57600 + SLIP, 0, 500.0 / 1113 - 7571.0 / 16695, 125.0 / 192 - 393.0 / 640, \
   -2187.0 / 6784 + 92097.0 / 339200, 11.0 / 84 - 187.0 / 2100, -1.0 / 40}

static double moment(const double *weights, int order) {
  double sum = 0;
  for (int i = 0; i < 7; i++) {
    double term = H * weights[i];
    for (int k = 0; k < order; k++) term *= c[i];
    sum += term;
  }
  return sum;
}
