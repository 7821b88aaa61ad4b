//! Each way of reasoning about terms, against direct evaluation.

use bumpalo::Bump;
use proptest::prelude::*;
use rand::RngExt;

use super::{
    testing::{Generator, Sample, seeded, widths},
    *,
};
use crate::Literals;

const BUDGET: usize = 1 << 20;

fn with_terms<T>(test: impl FnOnce(&mut Terms<'_>) -> T) -> T {
    test(&mut Terms::new(&Bump::new(), Literals::Simplest))
}

fn sorts() -> impl Strategy<Value = Sort> {
    prop_oneof![Just(Sort::Real), widths().prop_map(Sort::bits)]
}

fn variables<const COUNT: usize>(terms: &mut Terms<'_>) -> [Term; COUNT] {
    std::array::from_fn(|number| terms.leaf(Node::Variable(number as u32), Sort::Real))
}

/// `a * (b + c)` and `c * a + a * b`, perhaps off by `error`; for reals, each part over `d`.
fn two_ways(generator: &mut Generator<'_, '_>, sort: Sort, error: bool) -> (Term, Term) {
    let [a, b, c, d] = [0; 4].map(|_| generator.any(sort, 2).term);
    let terms = &mut *generator.terms;
    if sort != Sort::Real {
        let (sum, first, second) = (
            terms.binary(IntegerOp::Add, b, c),
            terms.binary(IntegerOp::Multiply, c, a),
            terms.binary(IntegerOp::Multiply, a, b),
        );
        let right = terms.binary(IntegerOp::Add, first, second);
        return (terms.binary(IntegerOp::Multiply, a, sum), terms.binary_with(IntegerOp::Add, right, error.into()));
    }
    let square = terms.multiply(d, d);
    let positive = terms.add(square, Term::ONE);
    let over = terms.inverse(positive);
    let (sum, part) = (terms.add(b, c), terms.multiply(a, over));
    let [first, second] = [c, b].map(|factor| terms.multiply(factor, a)).map(|product| terms.multiply(product, over));
    let right = terms.add(first, second);
    (terms.multiply(part, sum), terms.add(right, if error { Term::ONE } else { Term::ZERO }))
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn simplified_terms_evaluate_as_written(seed: u64, width in widths(), sort in sorts()) {
        with_terms(|terms| {
            let mut generator = Generator::new(terms, seed, width);
            let Sample { term, values } = generator.any(sort, 4);
            for (point, value) in values.into_iter().enumerate().take(8).filter(|(_, value)| value.is_some()) {
                assert_eq!(generator.evaluator_at(point).evaluate(generator.terms, term).as_number(), value);
            }
        });
    }

    #[test]
    fn bounds_hold_every_value(seed: u64, width in widths(), sort in sorts()) {
        with_terms(|terms| {
            let mut generator = Generator::new(terms, seed, width);
            let sample = generator.any(sort, 4);
            let points = [0; 3].map(|_| generator.random.random_range(0..generator.variables[0].values.len()));
            let (terms, mut bounds) = (&*generator.terms, Memo::default());
            let at = |sample: &Sample, point: usize| Some(Point::exactly(sample.values[point].as_ref()?, terms.width(sample.term)));
            for variable in &generator.variables {
                let hull = points.iter().filter_map(|point| at(variable, *point)).reduce(|a, b| a.join(&b)).unwrap();
                let hull = match (hull, generator.random.random_range(0..6)) {
                    (Point::Real(interval), 0) => Point::Real(Interval { low: None, ..interval }),
                    (Point::Real(interval), 1) => {
                        let high = interval.high.map(|high| Bound { value: &high.value + &Rational::fraction(1, 2), strict: true });
                        Point::Real(Interval { high, ..interval })
                    }
                    (hull, _) => hull,
                };
                bounds.insert(variable.term, hull);
            }
            for term in terms.pending(sample.term, |term| bounds.has(term)) {
                bounds.insert(term, Point::of(terms, term, &bounds));
            }
            for value in points.iter().filter_map(|point| at(&sample, *point)) {
                assert!(bounds[sample.term].meet(&value).is_some(), "{value:?} is outside {:?}", bounds[sample.term]);
            }
        });
    }

    #[test]
    fn a_constant_difference_is_the_true_one(seed: u64, sort in prop_oneof![Just(Sort::Real), Just(Sort::Bits(3))]) {
        with_terms(|terms| {
            let mut generator = Generator::new(terms, seed, 3);
            let samples: Vec<_> = (0..8).map(|_| generator.any(sort, 2)).collect();
            let (terms, mut forms) = (&*generator.terms, NormalForms::new(generator.terms));
            for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
                let difference = forms.difference(terms, a.term, b.term, BUDGET).unwrap();
                let cancels = sort == Sort::Real && cancels_linearly(terms, a.term, b.term);
                assert!(!cancels || difference == Some(Rational::ZERO));
                let Some(difference) = difference else { continue };
                for pair in a.values.iter().zip(&b.values) {
                    match pair {
                        (Some(Number::Real(a)), Some(Number::Real(b))) => assert_eq!(a - b, difference),
                        (Some(Number::Bits(a)), Some(Number::Bits(b))) => assert_eq!(a.wrapping_sub(*b) % 8, difference.low_bits() % 8),
                        _ => {}
                    }
                }
            }
        });
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn normal_forms_and_identity_tests_tell_identities_from_near_misses(seed: u64, sort in sorts(), error: bool) {
        with_terms(|terms| {
            let (left, right) = two_ways(&mut Generator::new(terms, seed, 8), sort, error);
            let difference = NormalForms::new(terms).difference(terms, left, right, BUDGET).unwrap();
            // A constant moves into the arms of a choice, where it is out of the normal form's sight.
            let may_miss = !error && [left, right].iter().any(|side| terms.has(*side, Flags::SELECT));
            assert!((difference == Some(Rational::ZERO)) != error || may_miss);
            if sort == Sort::Real {
                assert_ne!(IdentityTester::default().are_identical(terms, left, right), Some(error));
            }
        });
    }

    #[test]
    fn a_skipped_product_is_dropped_only_where_it_is_zero(seed: u64) {
        with_terms(|terms| {
            let mut generator = Generator::new(terms, seed, 3);
            let samples = [0, 1, 1, 1].map(|depth| generator.any(Sort::Real, depth));
            let [x, y, other, sum] = [0, 1, 2, 3].map(|index| samples[index].term);
            let product = generator.terms.multiply(x, y);
            let full = generator.terms.add(sum, product);
            for tested in [x, product, other] {
                let is_zero = generator.terms.equal(tested, Term::ZERO);
                let merged = generator.terms.select(is_zero, sum, full);
                for point in (0..16).filter(|point| samples.iter().all(|sample| sample.values[*point].is_some())) {
                    let mut evaluator = generator.evaluator_at(point);
                    let mut value = |term| evaluator.evaluate(generator.terms, term).as_number();
                    let is_skipped = value(tested) == Some(Number::Real(Rational::ZERO));
                    assert_eq!(value(is_zero), Some(Number::Bits(is_skipped.into())));
                    assert_eq!(value(merged), value(if is_skipped { sum } else { full }));
                }
            }
        });
    }

    #[test]
    fn opaque_bits_come_out_whole(order in Just((0..8).collect::<Vec<u32>>()).prop_shuffle()) {
        with_terms(|terms| {
            let [x] = variables(terms);
            let (bits, mut whole) = (terms.real_bits(x, 64), terms.integer(0, 64));
            for byte in order {
                let shifted = terms.binary_with(IntegerOp::LogicalShiftRight, bits, (8 * byte).into());
                let piece = terms.binary_with(IntegerOp::And, shifted, 0xff);
                let placed = terms.binary_with(IntegerOp::ShiftLeft, piece, (8 * byte).into());
                whole = terms.or(whole, placed);
            }
            assert_eq!(terms.bits_as_real(whole), Some(x));
        });
    }

    #[test]
    fn masks_on_opaque_bits_agree_with_masks_on_numbers(seed: u64, x in -9i64..9, y in -9i64..9) {
        with_terms(|terms| {
            let mut random = Generator::new(terms, seed, 8).random;
            let reals @ [a, b] = variables(terms);
            let numbers = [x, y].map(|number| 2 * number + 1);
            let is_less = terms.less(a, b);
            let mut pool = vec![(terms.sign_extend(is_less, 64), if x < y { u64::MAX } else { 0 })];
            pool.extend(reals.into_iter().zip(numbers).map(|(real, number)| (terms.real_bits(real, 64), (number as f64).to_bits())));
            pool.extend([1 << 63, u64::MAX >> 1, u64::MAX].map(|bits| (terms.integer(bits.into(), 64), bits)));
            let mut evaluator = Evaluator::default();
            reals.into_iter().zip(numbers).for_each(|(real, number)| _ = evaluator.assign(terms, real, Number::Real(number.into())));
            for _ in 0..12 {
                let op = [IntegerOp::And, IntegerOp::Or, IntegerOp::Xor][random.random_range(0..3)];
                let [(left, p), (right, q)] = [0; 2].map(|_| pool[random.random_range(0..pool.len())]);
                let (term, bits) = (terms.binary(op, left, right), op.apply(p.into(), q.into(), 64) as u64);
                if let Some(real) = terms.bits_as_real(term) {
                    assert_eq!(evaluator.evaluate(terms, real).interval().as_point().unwrap().to_f64(), f64::from_bits(bits));
                }
                pool.push((term, bits));
            }
        });
    }
}

#[test]
fn a_mask_that_is_always_clear_selects_nothing() {
    with_terms(|terms| {
        let [x, y] = variables(terms);
        let (is_less, bits) = (terms.less(x, y), terms.real_bits(x, 64));
        let [low, high] = [1, 2]
            .map(|set| [set, 0].map(|arm| terms.integer(arm, 64)))
            .map(|[set, clear]| terms.select(is_less, set, clear));
        let never = terms.and(low, high);
        let masked = terms.and(bits, never);
        assert_eq!(terms.as_integer(masked), Some(0));
    });
}

#[test]
fn identity_test_is_not_fooled_by_large_coefficients_or_degrees() {
    with_terms(|terms| {
        let [x, y] = variables(terms);
        let mut tester = IdentityTester::default();
        let coefficient = terms.real(&Rational::power_of_two(521) - &Rational::ONE);
        let multiple = terms.multiply(x, coefficient);
        assert_eq!(tester.are_identical(terms, multiple, Term::ZERO), Some(false));

        let product = terms.multiply(x, y);
        let [x_power, y_power, product_power] =
            [x, y, product].map(|base| (0..200).fold(base, |power, _| terms.multiply(power, power)));
        let product_of_powers = terms.multiply(x_power, y_power);
        assert_eq!(tester.are_identical(terms, product_power, product_of_powers), Some(true));
        assert_eq!(tester.are_identical(terms, x_power, x), Some(false));
        assert!(tester.usage.error > 0.0 && tester.usage.error.log2() < -160.0);

        let beyond_any_prime = (0..2000).fold(x, |power, _| terms.multiply(power, power));
        assert_eq!(tester.are_identical(terms, beyond_any_prime, x), None);
    });
}

#[test]
fn identity_test_refuses_branches_and_knows_roots() {
    with_terms(|terms| {
        let [x, y] = variables(terms);
        let mut tester = IdentityTester::default();
        let size = terms.abs(x);
        assert_eq!(tester.are_identical(terms, size, x), None);

        let root = terms.sqrt(x);
        let scaled = terms.multiply(root, y);
        let (square, y_square) = (terms.multiply(scaled, scaled), terms.multiply(y, y));
        let expected = terms.multiply(y_square, x);
        assert_eq!(tester.are_identical(terms, square, expected), Some(true));
        assert_eq!(NormalForms::new(terms).difference(terms, square, expected, BUDGET), Some(Some(Rational::ZERO)));
        assert_eq!(tester.are_identical(terms, square, y_square), Some(false));
        assert_eq!(tester.are_identical(terms, scaled, y), None);
    });
}

#[test]
fn polynomials_print_expanded_and_sorted() {
    with_terms(|terms| {
        let [x, y] = variables(terms);
        let (sum, difference, over) = (terms.add(y, x), terms.subtract(x, y), terms.inverse(y));
        let (product, quotient) = (terms.multiply(sum, difference), terms.multiply(sum, over));
        let name = |number: u32| ["X", "Y"][number as usize].to_owned();
        let mut printer = Printer::new(terms, &name);
        assert_eq!(printer.print(product), "X^2 - Y^2");
        assert_eq!(printer.print(quotient), "(X + Y)/Y");
    });
}
