//! Runs word code as it stands. Unlike machine code, this says why it hands a member over.

use super::{
    Address, Code, Exit, FUEL_SLICE, Host, Instruction, ProcedureId, REFUEL, ReasonId, Register,
    WORD_BYTES, Word,
};

pub struct Interpreter<'c> {
    code: &'c Code,
    registers: Vec<i64>,
    base: i64,
    /// Arguments and results on their way.
    passing: Vec<i64>,
    /// The registers of the procedures that wait for a call to return.
    saved: Vec<i64>,
}

impl<'c> Interpreter<'c> {
    pub fn new(code: &'c Code) -> Self {
        Self {
            code,
            registers: vec![0; code.registers],
            base: 0,
            passing: Vec::new(),
            saved: Vec::new(),
        }
    }

    /// Does the work on one member, and gives the fuel left.
    pub fn run(&mut self, host: &mut dyn Host) -> Result<i64, ReasonId> {
        self.base = host.arena().base();
        self.saved.clear();
        self.call(ProcedureId(0), host)?;
        Ok(self.passing[0])
    }

    #[inline]
    fn get(&self, word: Word) -> i64 {
        match word {
            Word::Register(register) => self.registers[register.0],
            Word::Constant(constant) => constant,
            Word::Base => self.base,
        }
    }

    fn locate(&self, address: Address) -> i64 {
        self.get(address.base) + WORD_BYTES * address.offset as i64
    }

    fn send(&mut self, words: &[Word]) {
        self.passing.clear();
        for word in words {
            self.passing.push(self.get(*word));
        }
    }

    fn receive(&mut self, registers: &[Register]) {
        for (register, word) in registers.iter().zip(&self.passing) {
            self.registers[register.0] = *word;
        }
    }

    fn call(&mut self, procedure: ProcedureId, host: &mut dyn Host) -> Result<(), ReasonId> {
        let code = self.code;
        let mut block = &code.blocks[code.procedures[procedure.0].entry.0];
        loop {
            self.receive(&block.parameters);
            for instruction in &block.instructions {
                self.execute(instruction, host)?;
            }
            let next = match &block.exit {
                Exit::Jump(to, arguments) => {
                    self.send(arguments);
                    to
                }
                Exit::Branch(condition, to) => &to[usize::from(self.get(*condition) == 0)],
                Exit::Return(results) => {
                    self.send(results);
                    return Ok(());
                }
                Exit::HandOver(reason) => return Err(*reason),
            };
            block = &code.blocks[next.0];
        }
    }

    #[inline]
    fn execute(&mut self, instruction: &Instruction, host: &mut dyn Host) -> Result<(), ReasonId> {
        match instruction {
            Instruction::Compute {
                to,
                operation,
                operands: [x, y],
                on_overflow,
            } => match (operation.apply(self.get(*x), self.get(*y)), on_overflow) {
                ((_, true), Some(reason)) => return Err(*reason),
                ((result, _), _) => self.registers[to.0] = result,
            },
            Instruction::Select {
                to,
                condition,
                choices,
            } => self.registers[to.0] = self.get(choices[usize::from(self.get(*condition) == 0)]),
            Instruction::Load(to, address) => {
                self.registers[to.0] = host.arena().words(self.locate(*address), 1)[0];
            }
            Instruction::Store(address, word) => {
                host.arena().words_mut(self.locate(*address), 1)[0] = self.get(*word);
            }
            Instruction::Guard(condition, reason) if self.get(*condition) == 0 => {
                return Err(*reason);
            }
            Instruction::Guard(..) | Instruction::Nothing => {}
            Instruction::Spend {
                to,
                fuel,
                steps,
                is_checked,
            } => {
                let mut left = self.get(*fuel) - steps;
                if *is_checked && left < 0 {
                    host.arena().exchange_mut()[0] = left;
                    if !host.serve(REFUEL) {
                        return Err(ReasonId(0));
                    }
                    left = FUEL_SLICE;
                }
                self.registers[to.0] = left;
            }
            Instruction::Serve {
                service,
                arguments,
                results,
                on_failure,
                ..
            } => {
                for (place, argument) in host.arena().exchange_mut().iter_mut().zip(arguments) {
                    *place = self.get(*argument);
                }
                if !host.serve(*service) {
                    return Err(*on_failure);
                }
                for (to, result) in results.iter().zip(host.arena().exchange()) {
                    self.registers[to.0] = *result;
                }
            }
            Instruction::Call {
                procedure,
                arguments,
                results,
            } => {
                self.send(arguments);
                let own = self.code.procedures[procedure.0].registers.clone();
                let earlier = self.saved.len();
                self.saved.extend(&self.registers[own.clone()]);
                self.call(*procedure, host)?;
                self.registers[own].copy_from_slice(&self.saved[earlier..]);
                self.saved.truncate(earlier);
                self.receive(results);
            }
        }
        Ok(())
    }
}
