# Generated from QSharp.g4 by ANTLR 4.13.2, and trimmed by grammars/trim.py. Do not edit.
from qsharp_core.elaborate.syntax.rules import Abandoned, Rule


class QSharpParser:
    COMPOUND_ASSIGN = 100
    WITH = 101
    NAME = 102
    TYPE_NAME = 103
    INTEGER = 104
    DOUBLE = 105
    STRING = 106
    INTERPOLATED = 107
    COMMENT = 108
    SPACE = 109
    UNKNOWN = 110
    END = 111
    LAST_COMMA = 112
    HEADER_OPEN = 113
    TYPES_OPEN = 114
    USING = 115
    literalNames = ['<INVALID>', "'namespace'", "'{'", "'}'", "'.'", "'internal'", "'@'", "'open'", "'as'", "';'", "'import'", "'export'", "','", "'*'", "'newtype'", "'='", "'struct'", "'function'", "'operation'", "':'", "'is'", "'<'", "'>'", "'+'", "'['", "']'", "'body'", "'adjoint'", "'controlled'", "'auto'", "'distribute'", "'intrinsic'", "'invert'", "'self'", "'->'", "'=>'", "'_'", "'('", "')'", "'Adj'", "'Ctl'", "'Adjoint'", "'Controlled'", "'...'", "'let'", "'mutable'", "'use'", "'borrow'", "'-'", "'not'", "'!'", "'~~~'", "'::'", "'/'", "'%'", "'^'", "'<<<'", "'>>>'", "'&&&'", "'^^^'", "'|||'", "'=='", "'!='", "'<='", "'>='", "'and'", "'&&'", "'or'", "'||'", "'..'", "'?'", "'|'", "'w/='", "'<-'", "'break'", "'continue'", "'return'", "'fail'", "'set'", "'parallel'", "'within'", "'new'", "'true'", "'false'", "'Zero'", "'One'", "'PauliI'", "'PauliX'", "'PauliY'", "'PauliZ'", "'if'", "'elif'", "'else'", "'for'", "'in'", "'while'", "'repeat'", "'until'", "'fixup'", "'apply'", '<INVALID>', "'w/'"]

    def wholeFile(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'wholeFile'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.skip_until({-1, 1, 5, 6, 7, 10, 11, 14, 16, 17, 18})
            _la = self.token.type
            while _la in {1, 5, 6, 7, 10, 11, 14, 16, 17, 18}:
                self.skip_until({1, 5, 6, 7, 10, 11, 14, 16, 17, 18})
                token = self.token.type
                if token in {1}:
                    self.namespace()
                elif token in {5, 6, 7, 10, 11, 14, 16, 17, 18}:
                    self.item()
                else:
                    raise self.failure()
                self.skip_until({-1, 1, 5, 6, 7, 10, 11, 14, 16, 17, 18})
                _la = self.token.type
            self.match(-1)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def wholeItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'wholeItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.item()
            self.match(-1)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def wholeExpression(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'wholeExpression'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.expression()
            self.match(-1)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def namespace(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'namespace'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(1)
            self.path()
            self.match(2)
            self.skip_until({3, 5, 6, 7, 10, 11, 14, 16, 17, 18})
            _la = self.token.type
            while _la in {5, 6, 7, 10, 11, 14, 16, 17, 18}:
                self.item()
                self.skip_until({3, 5, 6, 7, 10, 11, 14, 16, 17, 18})
                _la = self.token.type
            self.match(3)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def path(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'path'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(102)
            _la = self.token.type
            while _la in {4}:
                self.match(4)
                self.match(102)
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def item(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'item'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            while _la in {6}:
                self.attribute()
                _la = self.token.type
            _la = self.token.type
            if _la in {5}:
                self.match(5)
            token = self.token.type
            if token in {17, 18}:
                self.callableItem()
            elif token in {14}:
                self.newtypeItem()
            elif token in {16}:
                self.structItem()
            elif token in {7}:
                self.openItem()
            elif token in {10, 11}:
                self.importItem()
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def attribute(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'attribute'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(6)
            self.path()
            self.group()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def openItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'openItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(7)
            self.path()
            _la = self.token.type
            if _la in {8}:
                self.match(8)
                self.path()
            self.match(9)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def importItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'importItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {10, 11}:
                raise self.failure()
            else:
                self.consume()
            self.imported()
            _la = self.token.type
            while _la in {12}:
                self.match(12)
                self.imported()
                _la = self.token.type
            _la = self.token.type
            if _la in {112}:
                self.match(112)
            self.match(9)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def imported(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'imported'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(102)
            _la = self.token.type
            while _la in {4}:
                self.match(4)
                _la = self.token.type
                if _la not in {13, 102}:
                    raise self.failure()
                else:
                    self.consume()
                _la = self.token.type
            _la = self.token.type
            if _la in {8}:
                self.match(8)
                self.match(102)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def newtypeItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'newtypeItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(14)
            self.match(102)
            self.match(15)
            self.field()
            self.match(9)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def structItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'structItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(16)
            self.match(102)
            self.match(2)
            _la = self.token.type
            if _la in {36, 37, 102, 103}:
                self.field()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.field()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(3)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def callableItem(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'callableItem'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {17, 18}:
                raise self.failure()
            else:
                self.consume()
            self.match(102)
            _la = self.token.type
            if _la in {21}:
                self.typeParameters()
            self.tuplePattern()
            self.match(19)
            self.typeTerm()
            _la = self.token.type
            if _la in {20}:
                self.match(20)
                self.functors()
            self.block()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def typeParameters(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'typeParameters'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(21)
            _la = self.token.type
            if _la in {103}:
                self.typeParameter()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.typeParameter()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(22)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def typeParameter(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'typeParameter'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(103)
            _la = self.token.type
            if _la in {19}:
                self.match(19)
                self.constraint()
                _la = self.token.type
                while _la in {23}:
                    self.match(23)
                    self.constraint()
                    _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def constraint(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'constraint'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(102)
            _la = self.token.type
            if _la in {24}:
                self.match(24)
                _la = self.token.type
                if _la in {36, 37, 102, 103}:
                    self.typeTerm()
                    _la = self.token.type
                    while _la in {12}:
                        self.match(12)
                        self.typeTerm()
                        _la = self.token.type
                    _la = self.token.type
                    if _la in {112}:
                        self.match(112)
                self.match(25)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def specialization(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'specialization'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {26}:
                self.match(26)
            elif token in {27}:
                self.match(27)
                _la = self.token.type
                if _la in {28}:
                    self.match(28)
            elif token in {28}:
                self.match(28)
                _la = self.token.type
                if _la in {27}:
                    self.match(27)
            else:
                raise self.failure()
            self.implementation()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def implementation(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'implementation'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {29}:
                self.match(29)
            elif token in {30}:
                self.match(30)
            elif token in {31}:
                self.match(31)
            elif token in {32}:
                self.match(32)
            elif token in {33}:
                self.match(33)
            elif token in {2, 36, 37, 43, 102}:
                _la = self.token.type
                if _la in {36, 37, 43, 102}:
                    self.pattern()
                self.block()
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def typeTerm(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'typeTerm'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            self.typeAtom()
            _la = self.token.type
            while _la in {24, 34, 35}:
                token = self.token.type
                if token in {24}:
                    self.match(24)
                    self.match(25)
                elif token in {34, 35}:
                    _la = self.token.type
                    if _la not in {34, 35}:
                        raise self.failure()
                    else:
                        self.consume()
                    self.typeTerm()
                    token = self.token.type
                    if token in {20}:
                        self.match(20)
                        self.functors()
                    elif token in {19}:
                        self.match(19)
                        self.functorList()
                    elif token in {24, 34, 35, 111}:
                        pass
                    else:
                        pass
                else:
                    raise self.failure()
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def typeAtom(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'typeAtom'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {102}:
                self.path()
            elif token in {103}:
                self.match(103)
            elif token in {36}:
                self.match(36)
            elif token in {37}:
                self.match(37)
                _la = self.token.type
                if _la in {36, 37, 102, 103}:
                    self.field()
                    _la = self.token.type
                    while _la in {12}:
                        self.match(12)
                        self.field()
                        _la = self.token.type
                    _la = self.token.type
                    if _la in {112}:
                        self.match(112)
                self.match(38)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def field(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'field'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.typeTerm()
            _la = self.token.type
            if _la in {19}:
                self.match(19)
                self.typeTerm()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def functors(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'functors'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            self.functorAtom()
            _la = self.token.type
            while _la in {13, 23}:
                _la = self.token.type
                if _la not in {13, 23}:
                    raise self.failure()
                else:
                    self.consume()
                self.functorAtom()
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def functorAtom(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'functorAtom'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {39}:
                self.match(39)
            elif token in {40}:
                self.match(40)
            elif token in {37}:
                self.match(37)
                self.functors()
                self.match(38)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def functorList(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'functorList'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {41, 42}:
                raise self.failure()
            else:
                self.consume()
            _la = self.token.type
            while _la in {12}:
                self.match(12)
                _la = self.token.type
                if _la not in {41, 42}:
                    raise self.failure()
                else:
                    self.consume()
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def pattern(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'pattern'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            token = self.token.type
            if token in {36, 102}:
                _la = self.token.type
                if _la not in {36, 102}:
                    raise self.failure()
                else:
                    self.consume()
                _la = self.token.type
                if _la in {19}:
                    self.match(19)
                    self.typeTerm()
            elif token in {37}:
                self.tuplePattern()
            elif token in {43}:
                self.match(43)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def tuplePattern(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'tuplePattern'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(37)
            _la = self.token.type
            if _la in {36, 37, 43, 102}:
                self.pattern()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.pattern()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(38)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def block(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'block'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            self.match(2)
            self.skip_until({2, 3, 5, 6, 7, 9, 10, 11, 14, 16, 17, 18, 23, 24, 26, 27, 28, 36, 37, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107, 115})
            _la = self.token.type
            while _la in {2, 5, 6, 7, 9, 10, 11, 14, 16, 17, 18, 23, 24, 26, 27, 28, 36, 37, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107, 115}:
                self.skip_until({2, 5, 6, 7, 9, 10, 11, 14, 16, 17, 18, 23, 24, 26, 27, 28, 36, 37, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107, 115})
                token = self.token.type
                if token in {9}:
                    self.match(9)
                elif token in {44, 45}:
                    self.binding()
                elif token in {23, 24, 36, 37, 41, 42, 43, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                    self.simpleStatement()
                elif token in {2, 80, 90, 93, 95, 96}:
                    self.compound()
                elif token in {46, 47, 115}:
                    self.allocation()
                elif token in {5, 6, 7, 10, 11, 14, 16, 17, 18}:
                    self.item()
                elif token in {26, 27, 28}:
                    self.specialization()
                else:
                    raise self.failure()
                self.skip_until({2, 3, 5, 6, 7, 9, 10, 11, 14, 16, 17, 18, 23, 24, 26, 27, 28, 36, 37, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107, 115})
                _la = self.token.type
            self.match(3)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def binding(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'binding'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {44, 45}:
                raise self.failure()
            else:
                self.consume()
            self.pattern()
            self.match(15)
            self.expression()
            self.match(9)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def allocation(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'allocation'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {46, 47, 115}:
                raise self.failure()
            else:
                self.consume()
            token = self.token.type
            if token in {36, 37, 43, 102}:
                self.pattern()
                self.match(15)
                self.qubits()
            elif token in {113}:
                self.match(113)
                self.pattern()
                self.match(15)
                self.qubits()
                self.match(38)
            else:
                raise self.failure()
            token = self.token.type
            if token in {9}:
                self.match(9)
            elif token in {2}:
                self.block()
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def qubits(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'qubits'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            token = self.token.type
            if token in {102}:
                self.match(102)
                token = self.token.type
                if token in {37}:
                    self.match(37)
                    self.match(38)
                elif token in {24}:
                    self.match(24)
                    self.expression()
                    self.match(25)
                else:
                    raise self.failure()
            elif token in {37}:
                self.match(37)
                _la = self.token.type
                if _la in {37, 102}:
                    self.qubits()
                    _la = self.token.type
                    while _la in {12}:
                        self.match(12)
                        self.qubits()
                        _la = self.token.type
                    _la = self.token.type
                    if _la in {112}:
                        self.match(112)
                self.match(38)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def simpleStatement(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'simpleStatement'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {24, 36, 37, 43, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                self.atom()
            elif token in {23, 41, 42, 48, 49, 50, 51}:
                self.state = 440
                _la = self.token.type
                while True:
                    self.prefix()
                    self.state = 442
                    _la = self.token.type
                    if _la not in {23, 41, 42, 48, 49, 50, 51}:
                        break
                token = self.token.type
                if token in {24, 36, 37, 43, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                    self.atom()
                elif token in {2, 80, 90, 93, 95, 96}:
                    self.compound()
                else:
                    raise self.failure()
            else:
                raise self.failure()
            _la = self.token.type
            while _la in {4, 13, 15, 21, 22, 23, 24, 34, 35, 37, 43, 48, 50, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 72, 100, 101, 114}:
                token = self.token.type
                if token in {37}:
                    self.group()
                elif token in {4, 24, 43, 50, 52, 114}:
                    self.suffix()
                elif token in {13, 15, 21, 22, 23, 34, 35, 48, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 72, 100, 101}:
                    self.infix()
                    _la = self.token.type
                    while _la in {23, 41, 42, 48, 49, 50, 51}:
                        self.prefix()
                        _la = self.token.type
                    token = self.token.type
                    if token in {24, 36, 37, 43, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                        self.atom()
                    elif token in {2, 80, 90, 93, 95, 96}:
                        self.compound()
                    else:
                        raise self.failure()
                else:
                    raise self.failure()
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def expression(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'expression'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        self.descend()
        try:
            _la = self.token.type
            while _la in {23, 41, 42, 48, 49, 50, 51}:
                self.prefix()
                _la = self.token.type
            token = self.token.type
            if token in {24, 36, 37, 43, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                self.atom()
            elif token in {2, 80, 90, 93, 95, 96}:
                self.compound()
            else:
                raise self.failure()
            _la = self.token.type
            while _la in {4, 13, 15, 21, 22, 23, 24, 34, 35, 37, 43, 48, 50, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 72, 100, 101, 114}:
                token = self.token.type
                if token in {37}:
                    self.group()
                elif token in {4, 24, 43, 50, 52, 114}:
                    self.suffix()
                elif token in {13, 15, 21, 22, 23, 34, 35, 48, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 72, 100, 101}:
                    self.infix()
                    _la = self.token.type
                    while _la in {23, 41, 42, 48, 49, 50, 51}:
                        self.prefix()
                        _la = self.token.type
                    token = self.token.type
                    if token in {24, 36, 37, 43, 74, 75, 76, 77, 78, 79, 81, 82, 83, 84, 85, 86, 87, 88, 89, 102, 104, 105, 106, 107}:
                        self.atom()
                    elif token in {2, 80, 90, 93, 95, 96}:
                        self.compound()
                    else:
                        raise self.failure()
                else:
                    raise self.failure()
                _la = self.token.type
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
            self.depth -= 1

    def prefix(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'prefix'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {23, 41, 42, 48, 49, 50, 51}:
                raise self.failure()
            else:
                self.consume()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def suffix(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'suffix'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {24}:
                self.match(24)
                self.expression()
                self.match(25)
            elif token in {4, 52}:
                _la = self.token.type
                if _la not in {4, 52}:
                    raise self.failure()
                else:
                    self.consume()
                self.match(102)
            elif token in {50}:
                self.match(50)
            elif token in {43}:
                self.match(43)
            elif token in {114}:
                self.match(114)
                self.typeTerm()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.typeTerm()
                    _la = self.token.type
                self.match(22)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def infix(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'infix'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {23}:
                self.match(23)
            elif token in {48}:
                self.match(48)
            elif token in {13}:
                self.match(13)
            elif token in {53}:
                self.match(53)
            elif token in {54}:
                self.match(54)
            elif token in {55}:
                self.match(55)
            elif token in {56}:
                self.match(56)
            elif token in {57}:
                self.match(57)
            elif token in {58}:
                self.match(58)
            elif token in {59}:
                self.match(59)
            elif token in {60}:
                self.match(60)
            elif token in {61}:
                self.match(61)
            elif token in {62}:
                self.match(62)
            elif token in {21}:
                self.match(21)
            elif token in {63}:
                self.match(63)
            elif token in {22}:
                self.match(22)
            elif token in {64}:
                self.match(64)
            elif token in {65}:
                self.match(65)
            elif token in {66}:
                self.match(66)
            elif token in {67}:
                self.match(67)
            elif token in {68}:
                self.match(68)
            elif token in {69}:
                self.match(69)
            elif token in {34}:
                self.match(34)
            elif token in {35}:
                self.match(35)
            elif token in {15}:
                self.match(15)
            elif token in {100}:
                self.match(100)
            elif token in {70}:
                self.match(70)
                self.expression()
                self.match(71)
            elif token in {72, 101}:
                _la = self.token.type
                if _la not in {72, 101}:
                    raise self.failure()
                else:
                    self.consume()
                self.expression()
                self.match(73)
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def atom(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'atom'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {102}:
                self.match(102)
            elif token in {82, 83, 84, 85, 86, 87, 88, 89, 104, 105, 106, 107}:
                self.literal()
            elif token in {37}:
                self.group()
            elif token in {24}:
                self.array()
            elif token in {36}:
                self.match(36)
            elif token in {74}:
                self.match(74)
            elif token in {75}:
                self.match(75)
            elif token in {76, 77, 78}:
                _la = self.token.type
                if _la not in {76, 77, 78}:
                    raise self.failure()
                else:
                    self.consume()
                self.expression()
            elif token in {43}:
                self.match(43)
                _la = self.token.type
                if _la in {2, 23, 24, 36, 37, 41, 42, 43, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107}:
                    self.expression()
            elif token in {79}:
                self.match(79)
                _la = self.token.type
                if _la in {80}:
                    self.match(80)
                    self.expression()
                self.expression()
            elif token in {81}:
                self.match(81)
                self.typeAtom()
                token = self.token.type
                if token in {2}:
                    self.structFields()
                elif token in {24}:
                    self.match(24)
                    _la = self.token.type
                    while _la in {25}:
                        self.match(25)
                        self.match(24)
                        _la = self.token.type
                    self.expression()
                    self.match(25)
                else:
                    raise self.failure()
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def literal(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'literal'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            _la = self.token.type
            if _la not in {82, 83, 84, 85, 86, 87, 88, 89, 104, 105, 106, 107}:
                raise self.failure()
            else:
                self.consume()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def group(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'group'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(37)
            _la = self.token.type
            if _la in {2, 23, 24, 36, 37, 41, 42, 43, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107}:
                self.expression()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.expression()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(38)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def array(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'array'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(24)
            _la = self.token.type
            if _la in {2, 23, 24, 36, 37, 41, 42, 43, 48, 49, 50, 51, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 93, 95, 96, 102, 104, 105, 106, 107}:
                self.expression()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.expression()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(25)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def structFields(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'structFields'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(2)
            _la = self.token.type
            if _la in {43, 102}:
                token = self.token.type
                if token in {43}:
                    self.match(43)
                    self.expression()
                elif token in {102}:
                    self.fieldValue()
                else:
                    raise self.failure()
                _la = self.token.type
                while _la in {12}:
                    self.match(12)
                    self.fieldValue()
                    _la = self.token.type
                _la = self.token.type
                if _la in {112}:
                    self.match(112)
            self.match(3)
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def fieldValue(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'fieldValue'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            self.match(102)
            self.match(15)
            self.expression()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent

    def compound(self):
        parent = self.rule
        self.rule = rule = Rule()
        rule.name = 'compound'
        rule.children = []
        rule.start = self.token
        parent.children.append(rule)
        try:
            token = self.token.type
            if token in {2}:
                self.block()
            elif token in {90}:
                self.match(90)
                self.expression()
                self.block()
                _la = self.token.type
                while _la in {91}:
                    self.match(91)
                    self.expression()
                    self.block()
                    _la = self.token.type
                _la = self.token.type
                if _la in {92}:
                    self.match(92)
                    self.block()
            elif token in {93}:
                self.match(93)
                token = self.token.type
                if token in {36, 37, 43, 102}:
                    self.pattern()
                    self.match(94)
                    self.expression()
                elif token in {113}:
                    self.match(113)
                    self.pattern()
                    self.match(94)
                    self.expression()
                    self.match(38)
                else:
                    raise self.failure()
                self.block()
            elif token in {95}:
                self.match(95)
                self.expression()
                self.block()
            elif token in {96}:
                self.match(96)
                self.block()
                self.match(97)
                self.expression()
                _la = self.token.type
                if _la in {98}:
                    self.match(98)
                    self.block()
            elif token in {80}:
                self.match(80)
                self.block()
                self.match(99)
                self.block()
            else:
                raise self.failure()
        except Abandoned:
            if not self.recover(rule, parent):
                raise
        finally:
            rule.stop = self.previous
            self.rule = parent
