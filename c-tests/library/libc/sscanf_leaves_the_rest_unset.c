// expect: violated uninitialized
#include <stdio.h>

int main(void) {
  int row, column;
  sscanf("3,4", "%d %d", &row, &column);
  return row < column; // here
}
