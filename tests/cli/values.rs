//! Values and rules, through every command.
