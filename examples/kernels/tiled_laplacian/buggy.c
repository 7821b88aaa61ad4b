#include "kernels.h"

void tiled_laplacian(int rows, int cols, int tile, const double *u, double *out) {
  for (int top = 1; top < rows - 1; top += tile)
    // Wrong: skips a partial tile.
    for (int left = 1; left + tile < cols; left += tile)
      for (int i = top; i < top + tile && i < rows - 1; i++)
        for (int j = left; j < left + tile && j < cols - 1; j++) {
          int p = i * cols + j;
          out[p] = u[p - cols] + u[p + cols] + u[p - 1] + u[p + 1] - 4 * u[p];
        }
}
