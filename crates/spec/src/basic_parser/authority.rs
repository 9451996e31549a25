//! The states that read the credentials, the host and the port.

use super::{Flow, Parser, Run, State};
use crate::step::S;
use crate::url::default_port;
use crate::{
    Component, Effect, Failure, Host, PercentEncodeSet, Tracer, ValidationError as E, host,
};

impl<T: Tracer> Parser<'_, '_, T> {
    pub(super) fn authority_state(&mut self, c: Option<char>) -> Run {
        match c {
            Some('@') => {
                self.log.error(E::InvalidCredentials);
                if self.at_sign_seen {
                    self.log.step(S::AuthorityAtAgain);
                    self.buffer.insert_str(0, "%40");
                }
                self.at_sign_seen = true;
                self.log.step(S::AuthorityAt);
                self.append_buffer_to_credentials();
                self.buffer.clear();
                Ok(Flow::Continue)
            }
            Some(c) if !self.ends_authority(c) => {
                self.buffer.push(c);
                self.go(S::AuthorityAppend, State::Authority)
            }
            _ => {
                if self.at_sign_seen && self.buffer.is_empty() {
                    return Err(self.log.fail_with(S::AuthorityNoHost, E::HostMissing));
                }
                self.pointer -= self.buffer.chars().count() as isize + 1;
                self.buffer.clear();
                self.go(S::AuthorityEnd, State::Host)
            }
        }
    }

    /// Step 1.4 of the authority state.
    fn append_buffer_to_credentials(&mut self) {
        let start = self.pointer - self.buffer.chars().count() as isize;
        for (pointer, code_point) in (start..).zip(self.buffer.chars()) {
            self.log.point_at(pointer.max(0) as usize, Some(code_point));
            if code_point == ':' && !self.password_token_seen {
                self.password_token_seen = true;
                self.log.step(S::AuthorityPasswordToken);
                continue;
            }
            let (step, component, output) = if self.password_token_seen {
                (S::AuthorityPassword, Component::Password, &mut self.url.password)
            } else {
                (S::AuthorityUsername, Component::Username, &mut self.url.username)
            };
            let encoded = PercentEncodeSet::Userinfo.encode_code_point(code_point, output);
            self.log.wrote(step, Effect::Append(component), encoded);
        }
    }

    pub(super) fn host_state(&mut self, c: Option<char>) -> Run {
        if self.state_override.is_some() && self.url.scheme == "file" {
            return self.go_back(S::HostFile, State::FileHost);
        }
        match c {
            Some(':') if !self.inside_brackets => {
                if self.buffer.is_empty() {
                    return Err(self.log.fail_with(S::HostMissingBeforePort, E::HostMissing));
                }
                if self.state_override == Some(State::Hostname) {
                    return Err(self.log.fail(S::HostnameWithPort));
                }
                self.url.host = Some(self.parse_buffer_as_host()?);
                self.record(S::HostSetBeforePort, Component::Host);
                self.buffer.clear();
                self.state = State::Port;
                Ok(Flow::Continue)
            }
            Some(c) if !self.ends_authority(c) => {
                if c == '[' {
                    self.inside_brackets = true;
                    self.log.step(S::HostOpenBracket);
                }
                if c == ']' {
                    self.inside_brackets = false;
                    self.log.step(S::HostCloseBracket);
                }
                self.buffer.push(c);
                self.go(S::HostAppend, self.state)
            }
            _ => {
                if self.url.is_special() && self.buffer.is_empty() {
                    return Err(self.log.fail_with(S::HostMissing, E::HostMissing));
                }
                if self.state_override.is_some()
                    && self.buffer.is_empty()
                    && (self.url.includes_credentials() || self.url.port.is_some())
                {
                    return Err(self.log.fail(S::HostEmptyWithCredentials));
                }
                self.url.host = Some(self.parse_buffer_as_host()?);
                self.record(S::HostSet, Component::Host);
                self.buffer.clear();
                self.state = State::PathStart;
                self.pointer -= 1;
                Ok(if self.state_override.is_some() { Flow::Return } else { Flow::Continue })
            }
        }
    }

    pub(super) fn port_state(&mut self, c: Option<char>) -> Run {
        match c {
            Some(c) if c.is_ascii_digit() => {
                self.buffer.push(c);
                self.go(S::PortDigit, State::Port)
            }
            Some(c) if !self.ends_authority(c) && self.state_override.is_none() => {
                Err(self.log.fail_with(S::PortInvalid, E::PortInvalid))
            }
            _ => {
                if !self.buffer.is_empty() {
                    let Ok(port) = self.buffer.parse::<u16>() else {
                        self.log.point_at(self.pointer as usize - self.buffer.len(), None);
                        return Err(self.log.fail_with(S::PortOutOfRange, E::PortOutOfRange));
                    };
                    let is_default = Some(port) == default_port(&self.url.scheme);
                    self.url.port = if is_default { None } else { Some(port) };
                    self.record(
                        if is_default { S::PortDefault } else { S::PortSet },
                        Component::Port,
                    );
                    self.buffer.clear();
                    if self.state_override.is_some() {
                        return Ok(Flow::Return);
                    }
                }
                if self.state_override.is_some() {
                    return Err(self.log.fail(S::PortNoDigits));
                }
                self.go_back(S::PortEnd, State::PathStart)
            }
        }
    }

    fn ends_authority(&self, c: char) -> bool {
        matches!(c, '/' | '?' | '#') || self.is_special_backslash(Some(c))
    }

    /// Host parses buffer, which holds the code points just before pointer.
    pub(super) fn parse_buffer_as_host(&mut self) -> Result<Host, Failure> {
        let end = self.pointer as usize;
        let start = end - self.buffer.chars().count();
        self.log.point_at(start, None);
        let host = host::parse(&self.input[start..end], !self.url.is_special(), self.log)?;
        self.log.point_at(end, self.input.get(end).copied());
        Ok(host)
    }
}
