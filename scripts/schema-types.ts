/**
 * As much of TypeBox's types as the declarations of `clients/messages.ts` use. `backpass-client` has these in
 * their place, since TypeBox is many times its size.
 */
export interface TUnsafe<Value> {
  static: Value;
}

type Schema = TUnsafe<unknown>;
type Fields = Record<string, Schema>;
type OptionalNames<All extends Fields> = { [Name in keyof All]: All[Name] extends Optional ? Name : never }[keyof All];
type Flat<Parts> = { [Name in keyof Parts]: Parts[Name] } & {};

interface Optional {
  isOptional: true;
}

export type Static<Described extends Schema> = Described['static'];
export type TString = TUnsafe<string>;
export type TNumber = TUnsafe<number>;
export type TInteger = TUnsafe<number>;
export type TBoolean = TUnsafe<boolean>;
export type TLiteral<Value> = TUnsafe<Value>;
export type TOptional<Described extends Schema> = Described & Optional;
export type TArray<Item extends Schema> = TUnsafe<Static<Item>[]>;
export type TUnion<Choices extends Schema[]> = TUnsafe<Static<Choices[number]>>;
export type TRecord<Key extends TString, Value extends Schema> = TUnsafe<Record<Static<Key>, Static<Value>>>;
export type TObject<All extends Fields> = TUnsafe<
  Flat<
    { [Name in Exclude<keyof All, OptionalNames<All>>]: Static<All[Name]> } & {
      [Name in OptionalNames<All>]?: Static<All[Name]>;
    }
  >
>;
