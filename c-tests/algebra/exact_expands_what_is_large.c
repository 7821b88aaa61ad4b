// expect: verified
// with: lu_solve.c
// args: --exact -DN=4
