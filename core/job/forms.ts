/** Looks inside declarations, for whatever must follow their structure: spelling, help and the manual. */
import * as z from "zod";

/** The declaration and those that it wraps, such as the number in an optional number with a default. Outermost first. */
export function layersOf(declaration: z.core.$ZodType): z.core.$ZodType[] {
  const { def } = (declaration as z.core.$ZodTypes)._zod;
  if ("innerType" in def) return [declaration, ...layersOf(def.innerType)];
  if (def.type === "lazy") return [declaration, ...layersOf(def.getter())];
  if (def.type === "pipe") return [declaration, ...layersOf(def.in instanceof z.ZodTransform ? def.out : def.in)];
  return [declaration];
}

const knownForms = new WeakMap<z.core.$ZodType, z.core.$ZodType[]>();

/** The plain forms that a value may take: maps, lists, numbers, choices and so on. */
export function formsOf(declaration: z.core.$ZodType): z.core.$ZodType[] {
  const known = knownForms.get(declaration);
  if (known) return known;
  const [bare] = layersOf(declaration).slice(-1);
  const forms = bare instanceof z.ZodUnion ? bare.options.flatMap(formsOf) : [bare];
  knownForms.set(declaration, forms);
  return forms;
}

/** The fixed keys of those forms that are maps. */
export function keysOf(forms: readonly z.core.$ZodType[]): string[] {
  return forms.flatMap((form) => (form instanceof z.ZodObject ? Object.keys(form.shape) : []));
}

/** The words among which a choice is made. */
export function wordsOf(forms: readonly z.core.$ZodType[]): string[] {
  return forms
    .flatMap((form): unknown[] =>
      form instanceof z.ZodEnum ? form.options : form instanceof z.ZodLiteral ? [...form.values] : [],
    )
    .filter((word) => typeof word === "string");
}

/** The declarations of what stands under a key of a map, or at a place of a list. */
export function declarationsAt(forms: readonly z.core.$ZodType[], key: string | number): z.core.$ZodType[] {
  const inside = (form: z.core.$ZodType): z.core.$ZodType | null | undefined => {
    if (form instanceof z.ZodRecord) return form.valueType;
    if (form instanceof z.ZodObject) return Object.hasOwn(form.shape, key) ? form.shape[key] : undefined;
    if (typeof key !== "number") return undefined;
    if (form instanceof z.ZodTuple) return form.def.items[key] ?? form.def.rest;
    return form instanceof z.ZodArray ? form.element : undefined;
  };
  return forms.flatMap((form) => inside(form) ?? []);
}

export function formsAt(forms: readonly z.core.$ZodType[], key: string | number): z.core.$ZodType[] {
  return declarationsAt(forms, key).flatMap(formsOf);
}
