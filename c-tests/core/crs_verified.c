// expect: verified
// with: ../../examples/crs/driver.c ../../examples/crs/crs.c
// clang: -O0
// clang: -O0 -Xclang -disable-O0-optnone
// paths: 682
