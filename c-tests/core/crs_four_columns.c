// expect: verified
// with: ../../examples/crs/driver.c ../../examples/crs/crs.c
// args: --input MAX_COLS=4 -j 3
// paths: 5050
