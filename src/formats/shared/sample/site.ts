import type { Span } from "../../../text/source.js";
import { formatCount } from "../../../text/wording.js";
import type { PathStep } from "../wire/errors.js";
import type { Random } from "./random.js";

/** A dead end. It does not extend `Error`, since most are caught and a stack trace costs more than a value. */
export class NoValue {
  constructor(
    /** Completes "No valid value was found for …: ". */
    readonly reason: string,
    readonly site: Site,
    /** The part of the schema that could not be met. */
    readonly span?: Span,
    /** No other choice within the same value may be tried. */
    readonly isFinal = false,
  ) {}
}

/** What the schema says of an object or a list. */
export interface Container {
  /** The parts of the schema's model that describe it, by which recursion is noticed. */
  readonly types: readonly object[];
  /** The name of its type, or empty. */
  readonly name: string;
  readonly fieldNames: readonly string[];
}

/** What all the sites of one value share. */
interface Progress {
  readonly random: Random;
  /** The parts that the value has so far. */
  size: number;
  /** The same, with the parts that were made and discarded. */
  work: number;
}

const MAX_WORK = 200_000;
/** As deep as the parser of `encode` reads. */
const MAX_DEPTH = 500;
const FILL_RATE = 0.85;
/** How much of the room that is left one member may use, so that its siblings get some. */
const MEMBER_SHARE = 3 / 4;
/** The same for a type inside itself, which makes recursion die out within a few levels. */
const RECURSION_SHARE = 1 / 16;

/**
 * A position in the value that is being made. Each has room for some number of parts. Where that is used up, only what
 * the schema requires is added, so recursion ends and a wide schema gives a value of a moderate size.
 */
export class Site {
  container: Container = { types: [], name: "", fieldNames: [] };
  private wasEnteredFull = false;
  private readonly depth: number;

  private constructor(
    private readonly progress: Progress,
    /** The field's name. The items of a list or a map have that of their field. */
    readonly name: string,
    /** The size of the whole value at which this site is full. */
    private limit: number,
    /** The object that has the field. */
    readonly holder?: Site,
    private readonly from?: { readonly parent: Site; readonly step: PathStep },
  ) {
    this.depth = from ? from.parent.depth + 1 : 0;
  }

  static root(random: Random, name: string, room: number): Site {
    return new Site({ random, size: 0, work: 0 }, name, room);
  }

  get random(): Random {
    return this.progress.random;
  }

  get path(): PathStep[] {
    return this.from ? [...this.from.parent.path, this.from.step] : [];
  }

  /** What the value here tells about: the object that has it as a field, or else the value itself. */
  get owner(): Site {
    return typeof this.from?.step === "string" ? this.from.parent : this;
  }

  get hasRoom(): boolean {
    return this.progress.size < this.limit;
  }

  field(name: string): Site {
    return this.descend(name, name, this);
  }

  /** A member of a list, or of a map. */
  item(step: number | { readonly key: string }): Site {
    return this.descend(step, this.name, this.holder);
  }

  /** Where to draw a key of the map here. It has no name, since the field's name describes the values. */
  key(): Site {
    return this.descend({ key: "" }, "", undefined);
  }

  /** Says what is being made here. Returns false for a type inside itself that had no room the time before either. */
  enter(container: Container): boolean {
    const isAlike = (site: Site): boolean => site.container.types.some((type) => container.types.includes(type));
    let outer = this.from?.parent;
    while (outer && !isAlike(outer)) outer = outer.from?.parent;
    // A second attempt at the same site keeps the room of the first.
    if (outer && !isAlike(this)) this.limit = this.share(RECURSION_SHARE);
    [this.container, this.wasEnteredFull] = [container, !this.hasRoom];
    return !outer?.wasEnteredFull;
  }

  /** Whether to fill in something that could be left out. */
  wantsOptional(): boolean {
    return this.hasRoom && this.random.chance(FILL_RATE);
  }

  /** How many items a list or a map gets: a few, and sometimes none. */
  drawCount(min = 0, max = Infinity): number {
    if (min > MAX_WORK) throw new NoValue(TOO_LARGE, this);
    return this.wantsOptional() ? Math.min(max, Math.max(min, 1) + this.random.integer(0, 2)) : min;
  }

  /** The fields in the order in which to fill them. It starts anywhere, so that the same ones do not always lack room. */
  inFillOrder<T>(fields: readonly T[]): T[] {
    const start = this.random.integer(0, fields.length - 1);
    return [...fields.slice(start), ...fields.slice(0, start)];
  }

  /** Returns a dead end in place of throwing it, and then frees the room that `make` took. */
  attempt<T>(make: () => T): T | NoValue {
    const { size } = this.progress;
    try {
      return make();
    } catch (error) {
      if (!(error instanceof NoValue) || error.isFinal) throw error;
      this.progress.size = size;
      return error;
    }
  }

  private descend(step: PathStep, name: string, holder: Site | undefined): Site {
    if (++this.progress.work > MAX_WORK) throw new NoValue(TOO_LARGE, this, undefined, true);
    if (this.depth >= MAX_DEPTH) throw new NoValue(`it would be nested more than ${MAX_DEPTH} levels deep`, this);
    this.progress.size++;
    return new Site(this.progress, name, this.share(MEMBER_SHARE), holder, { parent: this, step });
  }

  private share(fraction: number): number {
    const { size } = this.progress;
    return size + Math.floor((this.limit - size) * fraction);
  }
}

const TOO_LARGE = `it takes more than ${formatCount(MAX_WORK)} parts, which is the limit`;
