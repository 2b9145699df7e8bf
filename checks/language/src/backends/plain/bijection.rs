//! `is_bijection`. With no inverse to go by, it must remember which targets were hit.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

use super::Evaluator;
use crate::fault::{MAX_WEIGHT, Outcome};
use crate::ir::{Fold, Shape, costs};
use crate::value::{Lease, Listing, Value};

/// A bit for each of so many slots takes as much memory as the largest collection.
const MOST_SLOTS: u64 = 64 * MAX_WEIGHT;

/// The members of the target that were hit.
enum Hits {
    /// A bit for each slot.
    Slots(Vec<u64>),
    Values {
        images: BTreeSet<Value>,
        weight: u64,
        lease: Lease,
    },
}

impl Hits {
    /// Notes a mark of [`mark`], and tells whether it is new.
    fn insert(&mut self, evaluator: &mut Evaluator, mark: Value) -> Outcome<bool> {
        match self {
            Self::Slots(bits) => {
                let slot = mark.natural()?;
                let word = &mut bits[slot / 64];
                let bit = 1 << (slot % 64);
                Ok(std::mem::replace(word, *word | bit) & bit == 0)
            }
            Self::Values {
                images,
                weight,
                lease,
            } => {
                *weight += mark.weight();
                evaluator.meter.hold(lease, *weight)?;
                Ok(images.insert(mark))
            }
        }
    }
}

/// What stands for a member of the target: its slot, where it has one to itself.
fn mark(slots: Option<&dyn Listing>, member: Value) -> Outcome<Value> {
    match slots.map(|listing| listing.slot_of(&member)) {
        None => Ok(member),
        Some(Some(slot)) => Ok(Value::Int(slot as i64)),
        Some(None) => member.is_not("a tuple of the target"),
    }
}

fn is_all_tuples(value: &Value) -> bool {
    match value {
        Value::Items(shape, items) => {
            *shape == Shape::Tuple && items.values.iter().all(is_all_tuples)
        }
        _ => true,
    }
}

/// The image of a source alone in a tuple, or `None` if it is outside the target.
fn image_inside(evaluator: &mut Evaluator, source: &Value, shared: &[Value]) -> Outcome<Value> {
    let (map, target) = (&shared[0], &shared[1]);
    let image = evaluator.call(map, vec![source.clone()])?;
    let image = evaluator.frozen(&image)?;
    evaluator.spend(2 * costs::lookup(image.weight()))?;
    // `in` lets a list stand for a family's tuple, which would count it as another image.
    let is_inside =
        evaluator.contains(target, &image)? && (target.shape().is_some() || is_all_tuples(&image));
    if is_inside {
        Value::tuple([image])
    } else {
        Ok(Value::None)
    }
}

impl Evaluator<'_> {
    fn as_set(&mut self, members: &Value) -> Outcome<Value> {
        match members {
            Value::Family(_) => Ok(members.clone()),
            _ => {
                let set = self.fold_items(Fold::Set, members, None)?;
                self.frozen(&set)
            }
        }
    }

    /// Why a function is no bijection between two sets, if it is none.
    pub(crate) fn flaw_of_bijection(
        &mut self,
        map: &Value,
        from: &Value,
        to: &Value,
    ) -> Outcome<Option<String>> {
        let from = &self.as_set(from)?;
        let to = &self.as_set(to)?;
        let listing = match to {
            Value::Family(family) => Some(self.listing(family, false)?),
            _ => None,
        };
        let slots = listing
            .as_deref()
            .filter(|listing| listing.has_ranks() && listing.slots() <= MOST_SLOTS);
        let mut hits = match slots {
            Some(listing) => Hits::Slots(vec![0; listing.slots().div_ceil(64) as usize]),
            None => Hits::Values {
                images: BTreeSet::new(),
                weight: 0,
                lease: Lease::default(),
            },
        };
        let mut sources = 0_usize;
        let mut flaw = None;
        self.each_image(
            from,
            &[map.clone(), to.clone()],
            &mut |this, source, inside| {
                sources += 1;
                let fault = match inside.entry(0) {
                    None => "which is outside the target",
                    Some(image) if !hits.insert(this, mark(slots, image.clone())?)? => {
                        "as an earlier member does"
                    }
                    Some(_) => return Ok(Continue(())),
                };
                let image = this.call(map, vec![source.clone()])?;
                flaw = Some(format!("{source} goes to {image}, {fault}"));
                Ok(Break(()))
            },
        )?;
        if flaw.is_none() && self.length(to)? != sources.into() {
            let _ = self.each(to, &mut |this, member| {
                if !hits.insert(this, mark(slots, member.clone())?)? {
                    return Ok(Continue(()));
                }
                flaw = Some(format!("nothing goes to {member}"));
                Ok(Break(()))
            })?;
        }
        Ok(flaw)
    }

    fn each_image(
        &mut self,
        sources: &Value,
        shared: &[Value],
        take: &mut dyn FnMut(&mut Self, Value, Value) -> crate::value::Flow,
    ) -> Outcome<()> {
        let routed = match sources {
            Value::Family(family) => {
                self.scope
                    .router
                    .map(self, family, (image_inside, shared), take)
            }
            _ => None,
        };
        let flow = routed.unwrap_or_else(|| {
            self.each(sources, &mut |this, source| {
                let image = image_inside(this, &source, shared)?;
                take(this, source, image)
            })
        });
        flow.map(drop)
    }
}
