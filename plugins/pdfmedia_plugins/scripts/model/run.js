// One run of a script. It changes only this model and collects commands, so a run that fails leaves no trace.

const LOG_LINES = 100;
const { parse, stringify } = JSON;

/** The document as the host described it, and the page that is current. */
let doc = null;
let run = null;

function beginRun(task) {
    run = { commands: new Map(), undo: [], log: [], lacking: "", page: task.page ?? doc.page };
}

/** A command with a key replaces the earlier one with that key. */
function command(parts, key = Symbol()) {
    if (parts[0] !== "alert") run.lacking = "";
    run.commands.delete(key);
    run.commands.set(key, parts);
}

/** Set a property in a way that can be undone. */
function change(object, key, value) {
    const before = object[key];
    run.undo.push(() => before === undefined ? delete object[key] : object[key] = before);
    object[key] = value;
}

function finishRun(problem) {
    const { commands, undo, log, lacking } = run;
    if (lacking || problem) {
        undo.reverse().forEach(step => step());
        const reason = lacking ? `It needs ${lacking}.` : problem.replace(/^Error: (?=It needs )/, "");
        return { outcome: "failed", problem: reason, log };
    }
    return { outcome: "done", commands: [...commands.values()], log };
}

function log(line) {
    if (run.log.length < LOG_LINES) run.log.push(String(line).slice(0, 1000));
}

/**
 * Producers wrap whole scripts in `try`, so catching this does not save the run. Going on to another command does:
 * such a script was written to do without.
 */
function lack(what) {
    run.lacking ||= what;
    throw new Error(`It needs ${what}.`);
}

/** `typeof a.name`, and `if (app.name)` for the objects whose members are features rather than data. */
const FEATURE_TESTS = [
    /\btypeof[\s(]{1,9}(?:[\w$]{1,80}\.){0,9}([\w$]{1,80})\s{0,9}[)=!]/g,
    /(?:\bif\s{0,9}\(|&&|\|\|)[\s!]{0,9}(?:app|app\.media|this|util|console)\.(\w{1,80})\s{0,9}[)&|]/g,
];
const testedNames = new Set();

function noteFeatureTests(source) {
    for (const pattern of FEATURE_TESTS) for (const [, name] of source.matchAll(pattern)) testedNames.add(name);
}

/** A member that we lack is plainly absent for a document that asks whether it is there. */
function readLacking(owner, key) {
    return testedNames.has(key) ? undefined : lack(`${owner}.${key}`);
}

/** A view of the object in which a member that it has not is something that we lack. */
function limited(name, object) {
    const isKnown = key => typeof key === "symbol" || key in object || key === "toJSON" || key === "then";
    return new Proxy(object, {
        get: (_, key) => isKnown(key) ? object[key] : readLacking(name, key),
        set: (_, key, value) => isKnown(key) && Reflect.set(object, key, value) || lack(`${name}.${String(key)}`),
    });
}

/** Acrobat's methods take their arguments in order, or as one object of names. */
function named(values, ...names) {
    const [first] = values;
    const byName = values.length === 1 && first && typeof first === "object" && names.some(name => name in first);
    return byName ? names.map(name => first[name]) : values;
}

/** The one object that stands for a record of the document. */
function objectFor(record, make) {
    return record.object ??= make(record);
}

/** The items by each of the keys that they have, in order. */
function grouped(items, keysOf) {
    const groups = new Map();
    for (const item of items) {
        for (const key of keysOf(item)) groups.get(key)?.push(item) ?? groups.set(key, [item]);
    }
    return groups;
}

/** The annotations of a subtype: all, those of a page, or those of a page that have this name. */
function annotations(subtype, page, name) {
    const keyOf = (...values) => stringify(values.filter(each => each !== undefined));
    doc.placed ??= grouped(doc.parts.filter(each => each.subtype !== "Widget"), each => [
        keyOf(each.subtype), keyOf(each.subtype, each.page), keyOf(each.subtype, each.page, each.name),
    ]);
    return doc.placed.get(keyOf(subtype, page === undefined ? page : Number(page), name)) ?? [];
}

/** Evaluates in the global scope, with the document as `this`. */
const evaluate = eval;
