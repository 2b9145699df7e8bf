//! Takes out the instructions and parameters whose results nothing needs.
//!
//! Every variable that changes becomes a parameter of a loop, and every variable in sight becomes one
//! of a procedure, so there are many.

use super::{Code, Exit, Instruction, Register, Word};

/// For each register, the words that it is made from; and the words that are needed in any case.
struct Needs {
    sources: Vec<Vec<Word>>,
    roots: Vec<Word>,
}

impl Needs {
    fn pass(&mut self, parameters: &[Register], arguments: &[Word]) {
        for (parameter, argument) in parameters.iter().zip(arguments) {
            self.sources[parameter.0].push(*argument);
        }
    }

    fn note(&mut self, code: &Code, instruction: &Instruction) {
        match instruction {
            Instruction::Nothing => {}
            Instruction::Compute { to, operands, .. } => self.sources[to.0].extend(operands),
            Instruction::Select {
                to,
                condition,
                choices,
            } => self.sources[to.0].extend(choices.iter().chain([condition])),
            Instruction::Load(to, address) => self.sources[to.0].push(address.base),
            Instruction::Store(address, word) => self.roots.extend([address.base, *word]),
            Instruction::Guard(word, _) | Instruction::Spend { fuel: word, .. } => {
                self.roots.push(*word);
            }
            Instruction::Serve { arguments, .. } => self.roots.extend(arguments),
            Instruction::Call {
                procedure,
                arguments,
                ..
            } => {
                let entry = code.procedures[procedure.0].entry;
                self.pass(&code.blocks[entry.0].parameters, arguments);
            }
        }
    }
}

impl Code {
    /// Whether each register is needed.
    pub fn needed_registers(&self) -> Vec<bool> {
        let mut needs = Needs {
            sources: vec![Vec::new(); self.registers],
            roots: Vec::new(),
        };
        for block in &self.blocks {
            for instruction in &block.instructions {
                needs.note(self, instruction);
            }
            match &block.exit {
                Exit::Jump(to, arguments) => needs.pass(&self.blocks[to.0].parameters, arguments),
                Exit::Branch(condition, _) => needs.roots.push(*condition),
                Exit::Return(results) => needs.roots.extend(results),
                Exit::HandOver(_) => {}
            }
        }
        let mut is_needed = vec![false; self.registers];
        while let Some(word) = needs.roots.pop() {
            if let Word::Register(register) = word {
                is_needed[register.0] = true;
                needs.roots.append(&mut needs.sources[register.0]);
            }
        }
        is_needed
    }

    pub fn prune(&mut self) {
        let is_needed = self.needed_registers();
        let parameters: Vec<_> = self.blocks.iter().map(|b| b.parameters.clone()).collect();
        let thin_out = |arguments: &mut Vec<Word>, block: usize| {
            let mut parameters = parameters[block].iter();
            arguments.retain(|_| parameters.next().is_some_and(|to| is_needed[to.0]));
        };
        for block in &mut self.blocks {
            block.parameters.retain(|to| is_needed[to.0]);
            if let Exit::Jump(to, arguments) = &mut block.exit {
                thin_out(arguments, to.0);
            }
            block.instructions.retain_mut(|step| match step {
                // An overflow in a number that nothing reads changes no result.
                Instruction::Compute { to, .. }
                | Instruction::Select { to, .. }
                | Instruction::Load(to, _) => is_needed[to.0],
                Instruction::Call {
                    procedure,
                    arguments,
                    ..
                } => {
                    thin_out(arguments, self.procedures[procedure.0].entry.0);
                    true
                }
                Instruction::Nothing => false,
                _ => true,
            });
        }
    }
}
