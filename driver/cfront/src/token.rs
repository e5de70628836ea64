//! Tokens, as the preprocessor hands them to the parser. A token is twelve bytes: its kind, its
//! interned spelling and its location. Keywords are identifiers here, and numbers and literals are
//! only spellings; the parser gives them meaning.

mod names;

pub(crate) use names::{Name, Names};

use crate::source::Location;

/// One preprocessing token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    /// What sort of token this is.
    pub kind: TokenKind,
    /// Spacing and expansion state, of use to the preprocessor alone.
    pub flags: u8,
    /// The spelling, for every kind. Literals keep their prefix, quotes and escapes; identifiers
    /// are UTF-8, with universal character names decoded.
    pub name: Name,
    /// Where the token starts.
    pub location: Location,
}

impl Token {
    /// White space comes before the token.
    pub const SPACED: u8 = 1;
    /// The token is the first of its line.
    pub const STARTS_LINE: u8 = 2;
    /// The token names a macro that it must never expand, having been met inside that macro.
    pub const PAINTED: u8 = 4;
    /// The flags that describe what comes before a token.
    pub const SPACING: u8 = Token::SPACED | Token::STARTS_LINE;

    pub fn new(kind: TokenKind, name: Name, location: Location) -> Token {
        Token {
            kind,
            flags: 0,
            name,
            location,
        }
    }

    pub fn end(location: Location) -> Token {
        Token::new(TokenKind::End, Name::EMPTY, location)
    }

    /// The values that an `Embedded` token stands for.
    pub fn embedded(self, names: &Names) -> &[u8] {
        &names.bytes(self.name)[1..]
    }

    pub fn has(self, flags: u8) -> bool {
        self.flags & flags != 0
    }
}

macro_rules! token_kinds {
    ($($punctuator:ident $spelling:literal)*) => {
        /// The sorts of token. A digraph has the kind of the punctuator it stands for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum TokenKind {
            $(#[doc = concat!("`", $spelling, "`")] $punctuator,)*
            /// An identifier or a keyword.
            Identifier,
            /// A preprocessing number, which need not be a valid constant.
            Number,
            /// A character constant.
            Character,
            /// A string literal. Adjacent ones are not yet joined.
            String,
            /// Many values of an `#embed` and the commas between them. It stands between two
            /// commas, and is spelled as `#` and the octets.
            Embedded,
            /// Opens a pragma meant for the parser; its tokens follow, then `PragmaEnd`.
            Pragma,
            /// Closes a pragma.
            PragmaEnd,
            /// A byte that starts no token, or an unclosed literal. The parser never sees one.
            Other,
            /// The end of the input.
            End,
        }

        /// The punctuators' spellings, in the order of their kinds.
        const PUNCTUATORS: &[&str] = &[$($spelling),*];
    };
}

token_kinds! {
    LeftParen "("  RightParen ")"  LeftBracket "["  RightBracket "]"  LeftBrace "{"  RightBrace "}"
    Dot "."  Arrow "->"  Ellipsis "..."  Comma ","  Semicolon ";"  Colon ":"  ColonColon "::"
    Question "?"  PlusPlus "++"  MinusMinus "--"  Tilde "~"  Bang "!"
    Plus "+"  Minus "-"  Star "*"  Slash "/"  Percent "%"  Amp "&"  Pipe "|"  Caret "^"
    ShiftLeft "<<"  ShiftRight ">>"  AmpAmp "&&"  PipePipe "||"
    Less "<"  Greater ">"  LessEqual "<="  GreaterEqual ">="  EqualEqual "=="  BangEqual "!="
    Equal "="  PlusEqual "+="  MinusEqual "-="  StarEqual "*="  SlashEqual "/="  PercentEqual "%="
    AmpEqual "&="  PipeEqual "|="  CaretEqual "^="  ShiftLeftEqual "<<="  ShiftRightEqual ">>="
    Hash "#"  HashHash "##"
}

impl TokenKind {
    /// The usual spelling of a punctuator; `None` for the other kinds.
    pub fn punctuator(self) -> Option<&'static str> {
        PUNCTUATORS.get(self as usize).copied()
    }
}
