// The members of a field that change only its look, and the constants for them. Setting one never fails.

const COLOUR_SPACES = { 0: "T", 1: "G", 3: "RGB", 4: "CMYK" };
const FARTHEST = 32767;

function within(value, least, most) {
    return Math.min(Math.max(Number(value) || 0, least), most);
}

/** Each has the host's form of a script's value, and the way back. */
const AS_COLOUR = {
    toHost(value) {
        const count = Object.keys(COLOUR_SPACES).find(each => COLOUR_SPACES[each] === value?.[0]) ?? 0;
        return Array.from({ length: count }, (_, index) => within(value[index + 1], 0, 1));
    },
    toScript: components => [COLOUR_SPACES[components.length], ...components],
};
const AS_SHARE = { toHost: value => within(value, 0, 100) / 100, toScript: share => Math.round(share * 1e8) / 1e6 };
const upTo = most => ({ toHost: value => within(value, 0, most), toScript: value => value });

/** Those that are drawn on a button: the key in its style, the value where it has none, and the conversion. */
const DRAWN_LOOKS = {
    fillColor: ["fill", [], AS_COLOUR],
    bgColor: ["fill", [], AS_COLOUR],
    strokeColor: ["stroke", [], AS_COLOUR],
    borderColor: ["stroke", [], AS_COLOUR],
    textColor: ["text_colour", [0], AS_COLOUR],
    fgColor: ["text_colour", [0], AS_COLOUR],
    textSize: ["text_size", 0, upTo(32767)],
    buttonAlignX: ["align_x", 0.5, AS_SHARE],
    buttonAlignY: ["align_y", 0.5, AS_SHARE],
    buttonPosition: ["layout", 0, upTo(6)],
};

/** Those that are only remembered, with what they read as until they are set. */
const REMEMBERED_LOOKS = {
    alignment: "left", borderStyle: "solid", borderWidth: 1, buttonFitBounds: false, buttonScaleHow: 0,
    buttonScaleWhen: 0, comb: false, defaultStyle: undefined, delay: false, doNotScroll: false,
    doNotSpellCheck: false, highlight: "invert", lineWidth: 1, multiline: false, password: false, print: true,
    required: false, rotation: 0, style: "check", textFont: "Helvetica", userName: "",
};

function setStyle(widget, key, value) {
    if (stringify(widget.style?.[key]) === stringify(value)) return;
    change(widget, "style", { ...widget.style, [key]: value });
    if (isButton(widget)) command(["style", widget.index, key, value], `${key} ${widget.index}`);
}

function remember(widgets, key, value) {
    for (const widget of widgets) change(widget, "remembered", { ...widget.remembered, [key]: value });
}

function move(widgets, value) {
    const rect = Array.from({ length: 4 }, (_, side) => within(value?.[side], -FARTHEST, FARTHEST));
    remember(widgets, "rect", rect);
    for (const { type, index } of widgets) if (type === "button") command(["rect", index, rect], `rect ${index}`);
}

/** What every field inherits. `widgetsIn(field)` gives the widgets that one stands for. */
function lookMembers(widgetsIn) {
    const members = {};
    const define = (name, get, set) => Object.defineProperty(members, name, {
        get() { return get(widgetsIn(this)[0]); },
        set(value) { set(widgetsIn(this), value); },
    });
    for (const [name, [key, usual, { toHost, toScript }]] of Object.entries(DRAWN_LOOKS)) {
        define(name, first => toScript(first.style?.[key] ?? usual),
            (widgets, value) => widgets.forEach(widget => setStyle(widget, key, toHost(value))));
    }
    for (const [name, usual] of Object.entries(REMEMBERED_LOOKS)) {
        define(name, first => first.remembered?.[name] ?? usual, (widgets, value) => remember(widgets, name, value));
    }
    define("rect", first => [...first.remembered?.rect ?? first.rect], move);
    return members;
}

function asRgb([space, ...parts]) {
    if (space === "CMYK") return parts.slice(0, 3).map(each => 1 - Math.min(1, each + parts[3]));
    return space === "G" ? [parts[0], parts[0], parts[0]] : parts;
}

function convertColour(...values) {
    const [colour, space] = named(values, "colorArray", "cColorspace");
    if (colour[0] === space || colour[0] === "T" || space === "T") return colour[0] === space ? colour : ["T"];
    const [red, green, blue] = asRgb(colour);
    if (space === "G") return ["G", 0.3 * red + 0.59 * green + 0.11 * blue];
    return space === "CMYK" ? ["CMYK", 1 - red, 1 - green, 1 - blue, 0] : ["RGB", red, green, blue];
}

function numbered(...names) {
    return Object.freeze(Object.fromEntries(names.map((name, number) => [name, number])));
}

/** Globals, to which scripts may add, as with colours of their own. */
const LOOK_CONSTANTS = {
    color: {
        transparent: ["T"], black: ["G", 0], white: ["G", 1], dkGray: ["G", 0.25], gray: ["G", 0.5],
        ltGray: ["G", 0.75], red: ["RGB", 1, 0, 0], green: ["RGB", 0, 1, 0], blue: ["RGB", 0, 0, 1],
        cyan: ["CMYK", 1, 0, 0, 0], magenta: ["CMYK", 0, 1, 0, 0], yellow: ["CMYK", 0, 0, 1, 0],
        convert: convertColour,
        equal(...values) {
            const [one, other] = named(values, "colorArray1", "colorArray2").map(asRgb);
            return one.length === other.length && one.every((part, index) => Math.abs(part - other[index]) < 1e-4);
        },
    },
    border: { s: "solid", b: "beveled", d: "dashed", i: "inset", u: "underline" },
    highlight: { n: "none", i: "invert", p: "push", o: "outline" },
    style: { ch: "check", cr: "cross", di: "diamond", ci: "circle", st: "star", sq: "square" },
    position: numbered("textOnly", "iconOnly", "iconTextV", "textIconV", "iconTextH", "textIconH", "overlay"),
    scaleHow: numbered("proportional", "anamorphic"),
    scaleWhen: numbered("always", "never", "tooBig", "tooSmall"),
    font: {
        Times: "Times-Roman", TimesB: "Times-Bold", TimesI: "Times-Italic", TimesBI: "Times-BoldItalic",
        Helv: "Helvetica", HelvB: "Helvetica-Bold", HelvI: "Helvetica-Oblique", HelvBI: "Helvetica-BoldOblique",
        Cour: "Courier", CourB: "Courier-Bold", CourI: "Courier-Oblique", CourBI: "Courier-BoldOblique",
        Symbol: "Symbol", ZapfD: "ZapfDingbats",
    },
};
