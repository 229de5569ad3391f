/*
 * Q#, modern (QDK 1.33) and classic (QDK 0.3 to 0.28), in one grammar.
 *
 * Every decision is made on one token, so the generated parser never calls ANTLR's adaptive
 * prediction, which in Python costs more than all the rest of parsing. Three things keep it so.
 *
 * - An expression is a flat list of operands and operators. The tree builder applies precedence.
 * - END matches no text. It says that what stands before it takes all the tokens that it can.
 * - Where one token cannot decide, elaborate/syntax/context.py looks further and renames it.
 *
 * The grammar is a little wider than the language wherever the tree builder can then give a better
 * message than "unexpected token". Such places are marked "Checked".
 *
 * `make grammar` runs ANTLR, and then trim.py on the parser that it writes.
 */
grammar QSharp;

tokens {
    END,
    LAST_COMMA,     // a ',' just before the end of its list
    HEADER_OPEN,    // the '(' of classic `for (x in xs)` and `using (q = Qubit())`
    TYPES_OPEN,     // the '<' of classic `F<Int>(x)`
    USING           // classic `using` and `borrowing`, which are otherwise names
}

// Where parsing starts

// Checked: a file has namespaces or bare items, never both.
wholeFile       : (namespace | item)* EOF ;
wholeItem       : item EOF ;
wholeExpression : expression EOF ;

// Declarations

namespace : 'namespace' path '{' item* '}' ;
path      : NAME ('.' NAME)* ;
item      : attribute* 'internal'? (callableItem | newtypeItem | structItem | openItem | importItem) ;
attribute : '@' path group ;

openItem   : 'open' path ('as' path)? ';' ;
importItem : ('import' | 'export') imported (',' imported)* LAST_COMMA? ';' ;
// Checked: a '*' comes last, in an import, and has no alias.
imported   : NAME ('.' (NAME | '*'))* ('as' NAME)? ;

newtypeItem : 'newtype' NAME '=' field ';' ;
// Checked: each field has a name.
structItem  : 'struct' NAME '{' (field (',' field)* LAST_COMMA?)? '}' ;

callableItem
    : ('function' | 'operation') NAME typeParameters? tuplePattern ':' typeTerm ('is' functors)? block
    ;
typeParameters : '<' (typeParameter (',' typeParameter)* LAST_COMMA?)? '>' ;
typeParameter  : TYPE_NAME (':' constraint ('+' constraint)*)? ;
constraint     : NAME ('[' (typeTerm (',' typeTerm)* LAST_COMMA?)? ']')? ;

// Checked: the pattern is `...` or `(controls, ...)`, and a semicolon follows a generator.
specialization
    : ('body' | 'adjoint' 'controlled'? | 'controlled' 'adjoint'?) implementation
    ;
implementation : 'auto' | 'distribute' | 'intrinsic' | 'invert' | 'self' | pattern? block ;

// Types and patterns

typeTerm : typeAtom ('[' ']' | ('->' | '=>') typeTerm ('is' functors | ':' functorList)?)* END ;
typeAtom : path | TYPE_NAME | '_' | '(' (field (',' field)* LAST_COMMA?)? ')' ;
// Checked: only a struct or a newtype names its fields.
field    : typeTerm (':' typeTerm)? ;

functors    : functorAtom (('+' | '*') functorAtom)* ;
functorAtom : 'Adj' | 'Ctl' | '(' functors ')' ;
functorList : ('Adjoint' | 'Controlled') (',' ('Adjoint' | 'Controlled'))* END ;

pattern      : (NAME | '_') (':' typeTerm)? | tuplePattern | '...' ;
tuplePattern : '(' (pattern (',' pattern)* LAST_COMMA?)? ')' ;

// Statements

// Checked: specializations are the whole body of a callable, and a semicolon follows a simple
// statement unless it is the last.
block
    : '{' (';' | binding | simpleStatement | compound | allocation | item | specialization)* '}'
    ;
binding : ('let' | 'mutable') pattern '=' expression ';' ;
allocation
    : ('use' | 'borrow' | USING)
      (pattern '=' qubits | HEADER_OPEN pattern '=' qubits ')')
      (';' | block)
    ;
// Checked: the name is `Qubit`.
qubits : NAME ('(' ')' | '[' expression ']') | '(' (qubits (',' qubits)* LAST_COMMA?)? ')' ;

// An expression that does not start with a compound: as a statement, that ends at its last brace.
simpleStatement
    : (atom | prefix+ (atom | compound)) (group | suffix | infix prefix* (atom | compound))* END
    ;

// Expressions

expression : prefix* (atom | compound) (group | suffix | infix prefix* (atom | compound))* ;

prefix : '-' | '+' | 'not' | '!' | '~~~' | 'Adjoint' | 'Controlled' ;
suffix
    : '[' expression ']'
    | ('.' | '::') NAME
    | '!'
    | '...'
    | TYPES_OPEN typeTerm (',' typeTerm)* '>'
    ;
infix
    : '+' | '-' | '*' | '/' | '%' | '^' | '<<<' | '>>>' | '&&&' | '^^^' | '|||'
    | '==' | '!=' | '<' | '<=' | '>' | '>=' | 'and' | '&&' | 'or' | '||'
    | '..' | '->' | '=>' | '=' | COMPOUND_ASSIGN
    | '?' expression '|'
    | (WITH | 'w/=') expression '<-'
    ;

atom
    : NAME
    | literal
    | group
    | array
    | '_' | 'break' | 'continue'
    | ('return' | 'fail' | 'set') expression END
    | '...' expression? END
    | 'parallel' ('within' expression END)? END expression END
    | 'new' typeAtom (structFields | '[' (']' '[')* expression ']')
    ;
literal
    : INTEGER | DOUBLE | STRING | INTERPOLATED
    | 'true' | 'false' | 'Zero' | 'One' | 'PauliI' | 'PauliX' | 'PauliY' | 'PauliZ'
    ;
group : '(' (expression (',' expression)* LAST_COMMA?)? ')' ;
// `[value, size = n]` parses as two items, of which the second is an assignment.
array : '[' (expression (',' expression)* LAST_COMMA?)? ']' ;
structFields : '{' (('...' expression | fieldValue) (',' fieldValue)* LAST_COMMA?)? '}' ;
fieldValue   : NAME '=' expression ;

compound
    : block
    | 'if' expression block ('elif' expression block)* ('else' block)?
    | 'for' (pattern 'in' expression | HEADER_OPEN pattern 'in' expression ')') block
    | 'while' expression block
    | 'repeat' block 'until' expression END ('fixup' block)?
    | 'within' block 'apply' block
    ;

// Tokens. elaborate/syntax/lexer.py finds the same ones faster, and a test holds it to these rules.

COMPOUND_ASSIGN : ([-+*/%^] | '<<<' | '>>>' | '&&&' | '^^^' | '|||' | 'and' | 'or') '=' ;
// In `w// note`, the slashes start a comment.
WITH : 'w/' {self._input.LA(1) != ord("/")}? ;

// Checked: what is beyond ASCII in a name is a letter, a digit or a mark.
NAME      : LETTER (LETTER | [0-9])* ;
TYPE_NAME : '\'' NAME ;

INTEGER
    : (DIGITS | '0' [bB] [01_]+ | '0' [oO] [0-7_]+ | '0' [xX] [0-9a-fA-F_]+) [lL]?
    ;
// In `1..n`, the dots are a range.
DOUBLE
    : (DIGITS '.' {self._input.LA(1) != ord(".")}? [0-9_]* EXPONENT? | DIGITS EXPONENT | '.' DIGITS EXPONENT?) 'i'?
    ;

STRING       : '"' (~["\\] | '\\' .)* '"' ;
// The tree builder parses what each hole holds as a wholeExpression.
INTERPOLATED : '$"' (~["\\{] | '\\' . | HOLE)* '"' ;

COMMENT : '//' ~[\n]* -> skip ;
SPACE   : [\t-\r \u0085\u00A0\u1680\u2000-\u200B\u2028\u2029\u202F\u205F\u3000\uFEFF]+ -> skip ;
UNKNOWN : . ;

fragment HOLE     : '{' (~["{}$] | STRING | INTERPOLATED | HOLE)* '}' ;
fragment DIGITS   : [0-9] [0-9_]* ;
fragment EXPONENT : [eE] [-+]? [0-9]+ ;
fragment LETTER
    : [a-zA-Z_]
    | ~[\u0000-\u007F\u0085\u00A0\u1680\u2000-\u200B\u2028\u2029\u202F\u205F\u3000\uFEFF]
    ;
