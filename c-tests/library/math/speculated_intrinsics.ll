; Results outside the domain, and lanes that are poison, are computed but never used.
; expect: verified
target triple = "x86_64-pc-linux-gnu"

declare double @__VERIFIER_nondet_double()
declare void @__VERIFIER_assert(i32)

define i32 @main() {
  %x = call double @__VERIFIER_nondet_double()
  %lanes = insertelement <2 x double> poison, double %x, i32 0
  %logarithms = call <2 x double> @llvm.log.v2f64(<2 x double> %lanes)
  %powers = call <2 x double> @llvm.pow.v2f64(<2 x double> %lanes, <2 x double> <double -0.5, double -0.5>)
  %rests = frem <2 x double> <double 0.0, double 0.0>, %lanes
  %sines = call <2 x double> @llvm.sin.v2f64(<2 x double> %logarithms)
  %two = fadd <2 x double> %sines, %powers
  %sums = fadd <2 x double> %two, %rests
  %sum = extractelement <2 x double> %sums, i32 0
  %is_positive = fcmp ogt double %x, 0.0
  %result = select i1 %is_positive, double %sum, double 0.0
  %is_bounded = fcmp ogt double %result, -1.0
  %holds = zext i1 %is_bounded to i32
  call void @__VERIFIER_assert(i32 %holds)
  ret i32 0
}
