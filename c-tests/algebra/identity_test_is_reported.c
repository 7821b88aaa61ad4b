// expect: verified
// with: conjugate_gradient.c
// message: random
