//! Arithmetic modulo a prime, with square roots adjoined as symbols. No root is given a sign, so what is zero here is
//! zero for each choice of signs.

use std::rc::Rc;

use dashu_int::UBig;

use super::identity_testing::Field;

/// Equal elements have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Element {
    Scalar(UBig),
    /// `a + b * root`, where `b` is not zero, and both hold only roots with lower numbers.
    Extended(usize, Rc<[Element; 2]>),
}

impl Element {
    pub const ZERO: Self = Self::Scalar(UBig::ZERO);
    pub const ONE: Self = Self::Scalar(UBig::ONE);

    fn join(root: usize, parts: [Self; 2]) -> Self {
        match parts {
            [plain, factor] if factor == Self::ZERO => plain,
            parts => Self::Extended(root, Rc::new(parts)),
        }
    }

    fn highest_root(&self) -> usize {
        if let Self::Extended(root, _) = self { *root } else { 0 }
    }

    fn split(&self, root: usize) -> [&Self; 2] {
        match self {
            Self::Extended(own, parts) if *own == root => [&parts[0], &parts[1]],
            _ => [self, const { &Self::ZERO }],
        }
    }
}

/// The roots adjoined so far. An operation over budget gives `None`.
#[derive(Default)]
pub(super) struct Tower {
    squares: Vec<Element>,
    pub budget: usize,
}

impl Tower {
    /// A new symbol with this square.
    pub fn adjoin(&mut self, square: Element) -> Element {
        self.squares.push(square);
        Element::join(self.squares.len() - 1, [Element::ZERO, Element::ONE])
    }

    pub fn add(&mut self, field: &Field, a: &Element, b: &Element) -> Option<Element> {
        self.budget = self.budget.checked_sub(1)?;
        Some(match (a, b) {
            (zero, other) | (other, zero) if *zero == Element::ZERO => other.clone(),
            (Element::Scalar(a), Element::Scalar(b)) => Element::Scalar(field.add(a, b)),
            _ => {
                let root = a.highest_root().max(b.highest_root());
                let ([a, b], [c, d]) = (a.split(root), b.split(root));
                Element::join(root, [self.add(field, a, c)?, self.add(field, b, d)?])
            }
        })
    }

    pub fn negate(&mut self, field: &Field, a: &Element) -> Option<Element> {
        self.multiply(field, a, &Element::Scalar(field.negate(&UBig::ONE)))
    }

    pub fn multiply(&mut self, field: &Field, a: &Element, b: &Element) -> Option<Element> {
        self.budget = self.budget.checked_sub(1)?;
        Some(match (a, b) {
            (zero, _) | (_, zero) if *zero == Element::ZERO => Element::ZERO,
            (Element::Scalar(a), Element::Scalar(b)) => Element::Scalar(field.multiply(a, b)),
            _ => {
                let root = a.highest_root().max(b.highest_root());
                let ([a, b], [c, d]) = (a.split(root), b.split(root));
                let (both, square) = (self.multiply(field, b, d)?, self.squares[root].clone());
                let plain = self.sum_of_products(field, [a, c], [&both, &square])?;
                Element::join(root, [plain, self.sum_of_products(field, [a, d], [b, c])?])
            }
        })
    }

    fn sum_of_products(&mut self, field: &Field, [a, b]: [&Element; 2], [c, d]: [&Element; 2]) -> Option<Element> {
        let (left, right) = (self.multiply(field, a, b)?, self.multiply(field, c, d)?);
        self.add(field, &left, &right)
    }

    /// `None` also if there is no inverse.
    pub fn invert(&mut self, field: &Field, a: &Element) -> Option<Element> {
        match a {
            Element::Scalar(a) => field.invert(a.clone()).map(Element::Scalar),
            Element::Extended(root, parts) => {
                let conjugate = Element::join(*root, [parts[0].clone(), self.negate(field, &parts[1])?]);
                // The product with the conjugate is free of this root.
                let norm = self.multiply(field, a, &conjugate)?;
                let scale = self.invert(field, &norm)?;
                self.multiply(field, &conjugate, &scale)
            }
        }
    }
}
