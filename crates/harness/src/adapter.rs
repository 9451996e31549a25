//! The adapter's side of the line protocol.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::ExitCode;

use serde_json::json;
use urlproof_engines::{Engine, EngineInfo, InProcess, text};

/// Answers the cases on standard input until that ends. It is the whole `main` of an adapter, which
/// every command of the `urlproof` program takes as `-e cmd:PATH`.
///
/// ```no_run
/// # use urlproof_engines::builtin::url as engine;
/// fn main() -> std::process::ExitCode {
///     urlproof_harness::serve(engine())
/// }
/// ```
pub fn serve(engine: InProcess) -> ExitCode {
    match answer_all(&engine, io::stdin(), io::stdout()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", text::visible(&error.to_string()));
            ExitCode::from(2)
        }
    }
}

fn answer_all(engine: &InProcess, input: impl Read, output: impl Write) -> io::Result<()> {
    let (mut input, mut output) = (BufReader::new(input), BufWriter::new(output));
    let EngineInfo { name, version, .. } = engine.info();
    let capabilities: Vec<_> = engine.capabilities().names().collect();
    let greeting =
        json!({ "protocol": 1, "name": name, "version": version, "capabilities": capabilities });
    writeln!(output, "{greeting}")?;

    let mut line = Vec::new();
    for number in 1_u64.. {
        // Many cases come at once, and their answers can share one write.
        if !input.buffer().contains(&b'\n') {
            output.flush()?;
        }
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        if line.trim_ascii().is_empty() {
            continue;
        }
        let case = serde_json::from_slice(&line).map_err(|error| {
            io::Error::other(format!("line {number} of standard input is not a case: {error}"))
        })?;
        serde_json::to_writer(&mut output, &engine.observe_one(&case))?;
        writeln!(output)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use urlproof_engines::builtin;

    use super::*;

    #[test]
    fn it_greets_and_answers_each_line_up_to_a_bad_one() {
        let input = "{\"input\": \"/\"}\n\n{\"input\": \"a:\", \"via\": \"a\"}\r\n{\"base\": \"\"}";
        let mut output = Vec::new();
        let error = answer_all(&builtin::url(), input.as_bytes(), &mut output).unwrap_err();
        assert!(error.to_string().starts_with("line 4 of standard input"), "{error}");
        let output = String::from_utf8(output).unwrap();
        let (greeting, answers) = output.split_once('\n').unwrap();
        assert!(greeting.starts_with(r#"{"protocol":1,"name":"url","version":"2.5.9","capab"#));
        assert_eq!(answers, "{\"failure\":true}\n{\"unsupported\":true}\n");
    }
}
