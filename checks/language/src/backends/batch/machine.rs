//! Runs a circuit on a block of objects, each gate in the narrowest lanes that hold its values.

use std::collections::HashMap;

use num_integer::Integer;
use num_traits::{PrimInt, WrappingAdd, WrappingMul, WrappingSub};
use skeletal_core::packed::{Instructions, Lane};

use super::circuit::{Circuit, Gate, Operation, Wire};

/// The objects in a block.
pub const BLOCK: usize = 512;

/// Lanes of 1, 2, 4 or 8 bytes, as the power of two.
pub type Width = usize;

pub fn width_for(reach: u64) -> Width {
    (0..3)
        .find(|width| reach < 1 << ((8 << width) - 1))
        .unwrap_or(3)
}

/// Runs `$body` with `$lane` as the integer type of a width.
macro_rules! with_lane {
    ($width:expr, $lane:ident => $body:expr) => {
        match $width {
            0 => {
                type $lane = i8;
                $body
            }
            1 => {
                type $lane = i16;
                $body
            }
            2 => {
                type $lane = i32;
                $body
            }
            _ => {
                type $lane = i64;
                $body
            }
        }
    };
}
pub(super) use with_lane;

#[derive(Clone, Debug)]
enum Action {
    /// From this width.
    Convert(Width),
    Apply(Operation),
}

#[derive(Clone, Debug)]
struct Step {
    action: Action,
    width: Width,
    operands: Vec<usize>,
    result: usize,
}

/// A circuit's gates in order, with a row of memory for each value while it is needed.
#[derive(Debug, Default)]
pub struct Schedule {
    steps: Vec<Step>,
    /// Width, row and value.
    constants: Vec<(Width, usize, i64)>,
    rows: [usize; 4],
    /// The row of each wire that was asked for.
    pub outputs: Vec<usize>,
}

impl Schedule {
    /// The inputs take the first rows of their width. Each output comes at the width asked for.
    pub fn new(
        circuit: &Circuit,
        inputs: usize,
        input_width: Width,
        outputs: &[(Wire, Width)],
    ) -> Self {
        let mut planner = Planner {
            circuit,
            input_width,
            schedule: Self::default(),
            placed: HashMap::new(),
            values: (0..inputs).map(|row| (input_width, Some(row))).collect(),
        };
        planner.schedule.rows[input_width] = inputs;
        let outputs: Vec<usize> = outputs
            .iter()
            .map(|&(wire, width)| planner.value(wire, width))
            .collect();
        planner.assign_rows(&outputs)
    }

    /// About how many steps a block takes.
    pub fn block_steps(&self) -> u64 {
        let cost = |step: &Step| match step.action {
            Action::Apply(Operation::Divide) => 3 * BLOCK as u64,
            _ => (2 + (2 << step.width)) * step.operands.len() as u64,
        };
        self.steps.iter().map(cost).sum()
    }
}

struct Planner<'c> {
    circuit: &'c Circuit,
    input_width: Width,
    /// Its steps name values until rows are assigned.
    schedule: Schedule,
    placed: HashMap<(Wire, Width), usize>,
    /// Each value's width, and its row if that is fixed.
    values: Vec<(Width, Option<usize>)>,
}

impl Planner<'_> {
    /// Depth first, so that few values wait at a time.
    fn value(&mut self, wire: Wire, width: Width) -> usize {
        if let Some(&value) = self.placed.get(&(wire, width)) {
            return value;
        }
        let node = &self.circuit.nodes[wire.0];
        let own = if let Gate::Input(_) = node.gate {
            self.input_width
        } else {
            width_for(node.reach)
        };
        let (action, operands) = match &node.gate {
            &Gate::Input(row) if width == own => return row,
            &Gate::Constant(value) => {
                let row = self.schedule.rows[width];
                self.schedule.rows[width] += 1;
                self.schedule.constants.push((width, row, value));
                return self.place(wire, width, Some(row));
            }
            Gate::Apply(operation, operands) if width == own => (
                Action::Apply(*operation),
                operands
                    .iter()
                    .map(|&operand| self.value(operand, width))
                    .collect(),
            ),
            _ => (Action::Convert(own), vec![self.value(wire, own)]),
        };
        let result = self.place(wire, width, None);
        self.schedule.steps.push(Step {
            action,
            width,
            operands,
            result,
        });
        result
    }

    fn place(&mut self, wire: Wire, width: Width, row: Option<usize>) -> usize {
        self.placed.insert((wire, width), self.values.len());
        self.values.push((width, row));
        self.values.len() - 1
    }

    fn assign_rows(mut self, outputs: &[usize]) -> Schedule {
        let mut readers: Vec<usize> = self
            .values
            .iter()
            .map(|(_, fixed)| fixed.iter().count())
            .collect();
        self.schedule
            .steps
            .iter()
            .flat_map(|step| &step.operands)
            .chain(outputs)
            .for_each(|&value| readers[value] += 1);
        let (mut free, rows): ([Vec<usize>; 4], _) = (Default::default(), &mut self.schedule.rows);
        for step in &mut self.schedule.steps {
            for operand in &mut step.operands {
                let (width, row) = self.values[*operand];
                readers[*operand] -= 1;
                free[width].extend(row.filter(|_| readers[*operand] == 0));
                *operand = row.unwrap_or(0);
            }
            let row = free[step.width].pop().unwrap_or(rows[step.width]);
            rows[step.width] = rows[step.width].max(row + 1);
            self.values[step.result].1 = Some(row);
            step.result = row;
        }
        self.schedule.outputs = outputs
            .iter()
            .filter_map(|&value| self.values[value].1)
            .collect();
        self.schedule
    }
}

#[derive(Clone)]
#[repr(align(64))]
pub struct Row<T>(pub [T; BLOCK]);

/// A gate writes the spare row, which then changes places with its result's.
pub struct Bank<T> {
    pub rows: Vec<Box<Row<T>>>,
    spare: Box<Row<T>>,
}

pub struct Machine(Bank<i8>, Bank<i16>, Bank<i32>, Bank<i64>);

pub trait Integers: Lane + PrimInt + Integer + WrappingAdd + WrappingSub + WrappingMul {
    fn bank(machine: &mut Machine) -> &mut Bank<Self>;
}

macro_rules! integers {
    ($($lane:ty: $bank:tt),*) => {$(
        impl Integers for $lane {
            #[inline(always)]
            fn bank(machine: &mut Machine) -> &mut Bank<Self> {
                &mut machine.$bank
            }
        }
    )*};
}
integers!(i8: 0, i16: 1, i32: 2, i64: 3);

impl Machine {
    pub fn new(schedule: &Schedule) -> Self {
        fn bank<T: Lane>(rows: usize) -> Bank<T> {
            let spare = Box::new(Row([T::wrap(0); BLOCK]));
            Bank {
                rows: vec![spare.clone(); rows],
                spare,
            }
        }
        let [a, b, c, d] = schedule.rows;
        let mut machine = Self(bank(a), bank(b), bank(c), bank(d));
        for &(width, row, value) in &schedule.constants {
            with_lane!(width, T => machine.row::<T>(row).fill(T::wrap(value)));
        }
        machine
    }

    #[inline(always)]
    pub fn row<T: Integers>(&mut self, row: usize) -> &mut [T; BLOCK] {
        &mut T::bank(self).rows[row].0
    }

    pub fn run(&mut self, schedule: &Schedule, instructions: Instructions) {
        instructions.vectorize(
            #[inline(always)]
            || {
                for step in &schedule.steps {
                    match step.action {
                        Action::Apply(operation) => with_lane!(step.width, T => T::bank(self).apply(operation, step)),
                        Action::Convert(from) => with_lane!(step.width, T => with_lane!(from, S => self.convert::<S, T>(step))),
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn convert<S: Integers, T: Integers>(&mut self, step: &Step) {
        let source = *self.row::<S>(step.operands[0]);
        for (slot, value) in self.row::<T>(step.result).iter_mut().zip(source) {
            *slot = T::wrap(value.into());
        }
    }
}

#[inline(always)]
fn each<T: Copy>(result: &mut Row<T>, x: &Row<T>, y: &Row<T>, operation: impl Fn(T, T, T) -> T) {
    for lane in 0..BLOCK {
        result.0[lane] = operation(result.0[lane], x.0[lane], y.0[lane]);
    }
}

impl<T: Integers> Bank<T> {
    /// Arithmetic wraps, which only the unused lanes of a last block can notice.
    #[inline(always)]
    fn apply(&mut self, operation: Operation, step: &Step) {
        let (result, zero) = (&mut *self.spare, T::wrap(0));
        let (x, y) = (
            &*self.rows[step.operands[0]],
            &*self.rows[step.operands[step.operands.len() - 1]],
        );
        match operation {
            Operation::Add => each(result, x, y, |_, x, y| x.wrapping_add(&y)),
            Operation::Subtract => each(result, x, y, |_, x, y| x.wrapping_sub(&y)),
            Operation::Multiply => each(result, x, y, |_, x, y| x.wrapping_mul(&y)),
            Operation::Min => each(result, x, y, |_, x, y| Ord::min(x, y)),
            Operation::Max => each(result, x, y, |_, x, y| Ord::max(x, y)),
            Operation::AtMost => each(result, x, y, |_, x, y| T::wrap((x <= y).into())),
            Operation::Equal => each(result, x, y, |_, x, y| T::wrap((x == y).into())),
            Operation::Divide => each(result, x, y, |_, x, y| {
                x.checked_div(&y).map_or(zero, |_| x.div_floor(&y))
            }),
            Operation::ShiftRight(bits) => each(result, x, y, |_, x, _| {
                x.signed_shr(bits % (8 * size_of::<T>() as u32))
            }),
            Operation::Select => {
                result.0 = self.rows[step.operands[1]].0;
                each(
                    result,
                    x,
                    y,
                    |chosen, condition, other| if condition == zero { other } else { chosen },
                );
            }
            Operation::Weights(m, c) => {
                let (m, base) = (T::wrap(m), T::wrap(c + 2 * m));
                result.0.fill(zero);
                for &later in &step.operands[1..] {
                    each(result, x, &self.rows[later], |sum, x, y| {
                        let rising = x.wrapping_sub(&y).wrapping_add(&m);
                        sum.wrapping_add(&Ord::max(
                            Ord::min(Ord::min(rising, base.wrapping_sub(&rising)), m),
                            zero,
                        ))
                    });
                }
            }
        }
        std::mem::swap(&mut self.spare, &mut self.rows[step.result]);
    }
}
