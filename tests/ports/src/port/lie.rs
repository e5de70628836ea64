//! Makes one template untrue, in a way that the build cannot see and `--check-target` must.

use super::{Dice, Registers};

/// Operators that the check's own programs can do without, each with one to put in its place.
const MISTAKES: [(&str, &str); 5] = [
    ("Or.i", "Xor.i"),
    ("Xor.i", "Or.i"),
    ("Sar.i", "Shr.i"),
    ("Shr.i", "Sar.i"),
    ("Mul.i", "Add.i"),
];

/// Changes a description, and gives the number of the untrue line in the port's source.
pub(super) fn plant(dice: &mut Dice, registers: &Registers, text: &mut String) -> Option<usize> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let suits = |(index, line): (usize, &String)| {
        let is_free = line.contains("inst d: reg") && line.contains("b: reg");
        let mistake = MISTAKES
            .iter()
            .find(|it| line.contains(&format!("= {}", it.0)))?;
        (is_free && !line.contains("clobbers [")).then_some((index, mistake))
    };
    let victims = Vec::from_iter(lines.iter().enumerate().filter_map(suits));
    if victims.is_empty() || registers.integers.len() < 2 {
        return None;
    }
    let (index, (right, wrong)) = dice.pick(&victims);
    let (declaration, template) = lines[index].split_once("=>")?;
    let hidden = format!("{{b}} clobbers={}", dice.pick(&registers.integers));
    let template = match dice.between(0, 2) {
        0 => template.replace(right, wrong),
        1 => template.replace("{b}", &hidden),
        // The instruction takes only some registers of the class.
        _ => template.replace("reg:{b}", "low:{b}"),
    };
    lines[index] = format!("{declaration}=>{template}");
    *text = lines.join("\n") + "\n";
    Some(index + 2)
}
