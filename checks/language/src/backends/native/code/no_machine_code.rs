//! A build without Cranelift has no machine code.

use super::{Code, Host};

pub enum MachineCode {}

impl MachineCode {
    pub fn new(_: &Code) -> Option<Self> {
        None
    }

    pub fn run(&self, _: &mut impl Host) -> Option<i64> {
        match *self {}
    }
}
