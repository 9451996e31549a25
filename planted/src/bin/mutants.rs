//! Lists the mutants.

fn main() {
    urlproof_planted::MUTANTS.iter().for_each(|mutant| println!("{mutant}"));
}
