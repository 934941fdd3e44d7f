/** A piece of a file: a name, qualified or not, or a literal without its quotes. */
export interface Word {
  readonly text: string;
  readonly offset: number;
  readonly length: number;
}

/** A default, an enumerator's number, or an attribute's value. A number with a unit counts as a string. */
export interface Literal extends Word {
  readonly kind: 'number' | 'string' | 'name';
}

/** The words that make a type out of an element type. */
export type Container = 'sequence' | 'array' | 'optional';

/** A type where it is used: its name, or a container's keyword with its element. */
export interface TypeNode extends Word {
  readonly element?: TypeNode;
  readonly bound?: Word;
}

/** One entry between square brackets. */
export interface Attribute extends Word {
  readonly value?: Literal;
}

/** What a comment says about a declaration, with its `@param` lines apart. */
export interface Documentation {
  readonly text: string;
  readonly params: readonly { readonly name: Word; text: string }[];
}

/** A field, an enumerator, an alternative, an argument, or a member of a class. */
export interface Member {
  readonly kind?: 'var' | 'fn' | 'event';
  /** For an alternative that has no name, this is its type. */
  readonly name: Word;
  /** For a method, its result. */
  readonly type?: TypeNode;
  readonly value?: Literal;
  readonly args?: readonly Member[];
  readonly attributes?: readonly Attribute[];
  readonly doc?: Documentation;
}

/** A declared type, as far as it could be read. */
export interface Declaration {
  readonly kind: Container | 'enum' | 'struct' | 'variant' | 'quantity' | 'alias' | 'class' | 'interface';
  readonly name: Word;
  readonly abstract?: boolean;
  /** The storage of an enum or a quantity, the target of an alias, or a container as if it stood inline. */
  readonly type?: TypeNode;
  readonly unit?: Word;
  readonly parents?: readonly Word[];
  readonly interfaces?: readonly Word[];
  readonly attributes?: readonly Attribute[];
  readonly members?: readonly Member[];
  /** A syntax error took a part of it, so what seems to be missing is no news. */
  readonly damaged?: boolean;
  readonly doc?: Documentation;
}

/** One STL file. */
export interface Syntax {
  readonly imports: Word[];
  readonly packages: Word[];
  readonly declarations: Declaration[];
  /** The names in statements that could not be read, any of which may have been declared there. */
  readonly lostNames: Set<string>;
}

/** Takes a problem with a piece of the file at hand. It is an error unless said otherwise. */
export type Report = (at: Pick<Word, 'offset' | 'length'>, message: string, severity?: 'error' | 'warning') => void;
