// expect: violated use-after-free
struct options {
  int *order;
};

static int solve(struct options *options) {
  return *options->order; // here
}

int main(void) {
  struct options options;
  { options.order = &(int){2}; }
  solve(&options);
}
