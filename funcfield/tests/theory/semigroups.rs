use funcfield::{Error, Place, Semigroup};
use proptest::prelude::*;

use crate::{config, curves, kummer};

/// Membership by dynamic programming.
fn sums(generators: &[u64], len: usize) -> Vec<bool> {
    let mut reached = vec![true];
    for n in 1..len {
        reached.push(
            generators.iter().any(|&g| (1..=n).contains(&(g as usize)) && reached[n - g as usize]),
        );
    }
    reached
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn invariants_match_their_definitions(generators in prop::collection::vec(0..30u64, 0..6)) {
        let member = sums(&generators, 1000);
        let Ok(semigroup) = Semigroup::new(&generators) else {
            prop_assert!(member[900..].contains(&false));
            return Ok(());
        };
        let (members, gaps): (Vec<u64>, Vec<u64>) = (0..1000).partition(|&n| member[n as usize]);
        prop_assert!((0..1000).all(|n| semigroup.contains(n) == member[n as usize]));
        prop_assert_eq!(&semigroup.gaps()?, &gaps);
        prop_assert_eq!(&semigroup.members_up_to(999)?, &members);
        prop_assert_eq!(semigroup.count_up_to(999), members.len() as u64);
        prop_assert_eq!(semigroup.genus(), gaps.len() as u64);
        prop_assert_eq!(semigroup.frobenius_number(), gaps.last().copied());
        prop_assert_eq!(semigroup.conductor(), gaps.last().map_or(0, |gap| gap + 1));
        let least = |class| members.iter().copied().find(|n| n % members[1] == class).unwrap();
        prop_assert_eq!(semigroup.apery_set(), Vec::from_iter((0..members[1]).map(least)));
        let is_atom = |&n: &usize| member[n] && !(1..n).any(|a| member[a] && member[n - a]);
        prop_assert_eq!(semigroup.minimal_generators(), Vec::from_iter((1..30).filter(is_atom).map(|n| n as u64)));
        let mirrored = |&last: &u64| (0..=last).all(|n| member[n as usize] != member[(last - n) as usize]);
        prop_assert_eq!(semigroup.is_symmetric(), gaps.last().is_none_or(mirrored));
    }

    #[test]
    fn there_are_as_many_gaps_as_the_genus(curve in curves()) {
        let (gaps, genus) = (curve.semigroup().gaps()?, curve.genus());
        prop_assert_eq!(gaps.len() as u64, genus);
        prop_assert!(genus == 0 || (gaps[0] == 1 && gaps[gaps.len() - 1] == 2 * genus - 1));
        prop_assert!((0..60).all(|n| curve.monomial(n).is_none() == gaps.contains(&n)));
    }

    #[test]
    fn riemann_roch_holds_at_every_degree(curve in curves(), k in -5..50i64) {
        let (genus, dimension) = (curve.genus() as i64, |k| curve.riemann_roch_dimension(k) as i64);
        // (2g - 2) * P(inf) is canonical.
        prop_assert_eq!(dimension(k) - dimension(2 * genus - 2 - k), k + 1 - genus);
        let basis = curve.riemann_roch_basis(k)?;
        let poles = Vec::from_iter(basis.iter().map(|f| -f.valuation(Place::INFINITY).unwrap().unwrap()));
        prop_assert_eq!(poles.len() as i64, dimension(k));
        prop_assert!(poles.is_sorted_by(|a, b| a < b) && poles.iter().all(|pole| (0..=k).contains(pole)));
        prop_assert!(basis.iter().all(|f| f.denominator().degree() == Some(0)));
    }
}

#[test]
fn known_semigroups() {
    let nuggets = Semigroup::new(&[20, 9, 6, 15]).unwrap();
    assert_eq!(nuggets.to_string(), "<6, 9, 20>");
    assert_eq!(
        (nuggets.frobenius_number(), nuggets.apery_set()),
        (Some(43), &[0, 49, 20, 9, 40, 29][..])
    );
    for (a, b) in [(1, 1), (2, 3), (5, 7), (1000, 1001), (4099, 1 << 40)] {
        assert_eq!(Semigroup::new(&[a, b]).unwrap().genus(), (a - 1) * (b - 1) / 2);
    }
}

#[test]
fn huge_requests_are_refused() {
    assert_eq!(Semigroup::new(&[4, 6]), Err(Error::NotNumerical(2)));
    assert_eq!(Semigroup::new(&[]), Err(Error::NotNumerical(0)));
    let (sparse, curve) = (Semigroup::new(&[3, 1 << 40]).unwrap(), kummer(7, 1, &[0, 1]).unwrap());
    for refusal in [
        Semigroup::new(&[1 << 30, (1 << 30) + 1]).err(),
        Semigroup::new(&[2, u64::MAX]).err(),
        sparse.gaps().err(),
        sparse.members_up_to(u64::MAX).err(),
        curve.riemann_roch_basis(i64::MAX).err(),
        curve.function_with_pole(u64::MAX).err(),
    ] {
        assert!(matches!(refusal, Some(Error::TooLarge { .. })), "{refusal:?}");
    }
    assert_eq!(curve.riemann_roch_dimension(i64::MAX), 1 << 63);
    assert_eq!(curve.semigroup().count_up_to(u64::MAX), u64::MAX);
}
