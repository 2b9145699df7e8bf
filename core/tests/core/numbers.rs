use num_traits::Zero;
use proptest::prelude::*;
use skeletal_core::{Group, Number};

fn numbers() -> impl Strategy<Value = Number> {
    let part = || {
        prop_oneof![
            -9..9_i64,
            any::<i32>().prop_map(i64::from),
            any::<i64>(),
            Just(i64::MIN)
        ]
    };
    (part(), part(), 1..4_i64).prop_map(|(a, b, denominator)| {
        (Number::from(a) + Number::from(b) * Number::sqrt(2)) / Number::from(denominator)
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    #[test]
    fn arithmetic_is_exact_and_ordered(x in numbers(), y in numbers()) {
        prop_assert_eq!(&(&x + &y) - &y, x.clone());
        prop_assert_eq!(x.cmp(&y), (&x - &y).cmp(&Number::zero()));
        prop_assert!(y.is_zero() || &(&x * &y) / &y == x);
        let floor = Number::from(x.floor());
        prop_assert!(floor <= x && x < floor + Number::from(1));
        prop_assert_eq!(x.to_string().parse(), Ok(x));
    }

    #[test]
    fn a_generated_group_holds_its_generators_and_reads_back(x in numbers(), y in numbers()) {
        let group = Group::generated_by(&[Number::from(1), x.clone(), y.clone()]).unwrap();
        prop_assert!(group.contains(&(&x - &y)) && !group.contains(&"1/7".parse().unwrap()));
        prop_assert_eq!(group.to_string().parse(), Ok(group));
    }

    #[test]
    fn any_text_is_read_or_refused(text in "[-+*/^()0-9.eZQ√\\[\\] ]{0,14}") {
        if let Ok(number) = text.parse::<Number>() {
            prop_assert_eq!(number.to_string().parse(), Ok(number));
        }
        if let Ok(group) = text.parse::<Group>() {
            prop_assert!(group.contains(&Number::zero()));
        }
    }
}

#[test]
fn close_numbers_are_told_apart() {
    let number = |text: &str| text.parse::<Number>().unwrap();
    assert!(
        number("sqrt(2)") < number("665857/470832")
            && number("sqrt(2)") > number("1.4142135623730950488")
    );
    assert_eq!(number("0.1") + number("0.2"), number("3/10"));
}
