; expect: verified
; paths: 1
; A vector is compared with zero as one integer; then come intrinsics that C rarely gives.
declare void @abort()

define i32 @main() {
  %lanes = insertelement <8 x i32> zeroinitializer, i32 5, i32 7
  %whole = bitcast <8 x i32> %lanes to i256
  %is_zero = icmp eq i256 %whole, 0
  %top = lshr i256 %whole, 223
  %ten = trunc i256 %top to i32
  %is_other = icmp ne i32 %ten, 10
  %active = call <4 x i1> @llvm.get.active.lane.mask.v4i1.i32(i32 -4, i32 -1)
  %reversed = call <4 x i1> @llvm.vector.reverse.v4i1(<4 x i1> %active)
  %place = alloca i8
  store <4 x i1> %reversed, ptr %place
  %bits = load i4, ptr %place
  %is_misplaced = icmp ne i4 %bits, 14
  %order = call i8 @llvm.scmp.i8.i32(i32 -1, i32 %ten)
  %limit = call i8 @llvm.fptosi.sat.i8.f64(double -1.0e9)
  %sum = add i8 %order, %limit
  %is_unsaturated = icmp ne i8 %sum, 127
  %first = or i1 %is_zero, %is_other
  %second = or i1 %is_misplaced, %is_unsaturated
  %is_wrong = or i1 %first, %second
  br i1 %is_wrong, label %wrong, label %right
wrong:
  call void @abort()
  unreachable
right:
  ret i32 0
}
