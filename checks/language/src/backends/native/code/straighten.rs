//! Turns a branch between two short computations into both of them and a choice.
//!
//! The tests of a statistic depend on the member, so the processor often guesses them wrong, and
//! Cranelift leaves them as they are.

use super::{BlockId, Builder, Exit, Instruction, Operation, Word};

/// Of both sides together.
const MOST_INSTRUCTIONS: usize = 10;

/// A block that does no harm if it runs in vain, and then jumps.
struct Side {
    len: usize,
    to: BlockId,
    arguments: Vec<Word>,
}

fn is_harmless(instruction: &Instruction) -> bool {
    match instruction {
        // A product that overflows in vain would hand over members that need not be.
        Instruction::Compute {
            operation: Operation::Multiply,
            on_overflow,
            ..
        } => on_overflow.is_none(),
        Instruction::Compute { operation, .. } => {
            !matches!(operation, Operation::Quotient | Operation::Remainder)
        }
        Instruction::Select { .. } => true,
        _ => false,
    }
}

impl Builder {
    pub fn straighten(&mut self) {
        let mut entrances = vec![0; self.code.blocks.len()];
        for block in &self.code.blocks {
            if let Exit::Jump(to, _) = block.exit {
                entrances[to.0] += 1;
            }
        }
        // An inner branch comes after the outer one, and must be straight first.
        for block in (0..self.code.blocks.len()).rev().map(BlockId) {
            self.block = block;
            if let Some(to) = self.choose_instead() {
                entrances[to.0] -= 1;
            }
            if let Exit::Jump(to, _) = self.code.blocks[block.0].exit
                && entrances[to.0] == 1
                && to != block
            {
                self.absorb();
            }
        }
    }

    fn side(&self, block: BlockId) -> Option<Side> {
        let block = &self.code.blocks[block.0];
        let Exit::Jump(to, arguments) = &block.exit else {
            return None;
        };
        block.instructions.iter().all(is_harmless).then(|| Side {
            len: block.instructions.len(),
            to: *to,
            arguments: arguments.clone(),
        })
    }

    /// Gives the block at which the sides meet.
    fn choose_instead(&mut self) -> Option<BlockId> {
        let Exit::Branch(condition, blocks) = self.code.blocks[self.block.0].exit else {
            return None;
        };
        let [then, otherwise] = [self.side(blocks[0])?, self.side(blocks[1])?];
        let pairs = then.arguments.iter().zip(&otherwise.arguments);
        let choices = pairs.clone().filter(|(x, y)| x != y).count();
        let len = then.len + otherwise.len + choices;
        if then.to != otherwise.to || len > MOST_INSTRUCTIONS {
            return None;
        }
        for block in blocks {
            self.take_over(block);
        }
        let arguments = pairs.map(|(x, y)| self.select(condition, *x, *y)).collect();
        self.exit(Exit::Jump(then.to, arguments));
        Some(then.to)
    }

    /// Goes on with the block that this one jumps to, which nothing else does.
    fn absorb(&mut self) {
        let Exit::Jump(next, arguments) = self.code.blocks[self.block.0].exit.clone() else {
            return;
        };
        let parameters = std::mem::take(&mut self.code.blocks[next.0].parameters);
        for (to, argument) in parameters.into_iter().zip(arguments) {
            self.copy(to, argument);
        }
        let exit = self.take_over(next);
        self.exit(exit);
    }

    /// Moves the instructions of another block here, and gives its exit.
    fn take_over(&mut self, other: BlockId) -> Exit {
        let other = &mut self.code.blocks[other.0];
        let exit = std::mem::replace(&mut other.exit, Exit::HandOver(self.reason));
        for instruction in std::mem::take(&mut other.instructions) {
            self.push(instruction);
        }
        exit
    }
}
