//! Code as a mutant's name quotes it: on one line, and spaced much as rustfmt would.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

const MAX_LENGTH: usize = 70;

/// The code between backticks, cut short if it is long.
pub(crate) fn quoted(code: &impl ToTokens) -> String {
    let mut text = spaced(code.to_token_stream());
    for module in ["mutated::model", "parser", "url", "idna"] {
        text = text.replace(&format!("crate::{module}::"), "");
    }
    match text.char_indices().nth(MAX_LENGTH) {
        Some((end, _)) => format!("`{}…`", text[..end].trim_end()),
        None => format!("`{text}`"),
    }
}

fn spaced(tokens: TokenStream) -> String {
    let (mut text, mut operator) = (String::new(), String::new());
    let (mut follows_operand, mut in_closure_head) = (false, false);
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let word = match &token {
            TokenTree::Punct(punct) => {
                operator.push(punct.as_char());
                // `?` and `,` are joint with whatever sign comes next, but are whole.
                if punct.spacing() == Spacing::Joint
                    && matches!(tokens.peek(), Some(TokenTree::Punct(_)))
                    && !"?,".contains(punct.as_char())
                {
                    continue;
                }
                let operator = std::mem::take(&mut operator);
                let is_closure_bar = operator == "|" && (in_closure_head || !follows_operand);
                in_closure_head ^= is_closure_bar;
                text += &match operator.as_str() {
                    "," | ";" | ":" => format!("{operator} "),
                    "|" if is_closure_bar && !in_closure_head => "| ".to_owned(),
                    "." | "::" | "?" | "!" | ".." | "..=" => operator.clone(),
                    _ if follows_operand => format!(" {operator} "),
                    _ => operator.clone(),
                };
                follows_operand = operator == "?";
                continue;
            }
            TokenTree::Group(group) => match (group.delimiter(), spaced(group.stream())) {
                (Delimiter::Parenthesis, inner) => format!("({inner})"),
                (Delimiter::Bracket, inner) => format!("[{inner}]"),
                (Delimiter::Brace, inner) => format!(" {{ {inner} }}"),
                (Delimiter::None, inner) => inner,
            },
            _ if follows_operand => format!(" {token}"),
            _ => token.to_string(),
        };
        text += &word;
        follows_operand = !["if", "let", "match", "return", "in"].contains(&word.trim());
        if !follows_operand {
            text.push(' ');
        }
    }
    text.trim_end_matches([',', ' ']).to_owned()
}
