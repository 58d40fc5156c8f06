// RichMedia annotations, whose callAS answers as media9's video and sound players do.

/** For each question, the fact that answers it. */
const QUESTIONS = { currenttime: "time", duration: "duration", playing: "playing", muted: "muted" };

/** For each command, what it does to the facts, so that a question later in the same run gets the new answer. */
const COMMANDS = {
    play: (_, time) => time >= 0 ? { playing: true, time: Number(time) } : { playing: true },
    pause: (_, time) => time >= 0 ? {} : { playing: false },
    playpause: facts => ({ playing: !facts.playing }),
    stop: () => ({ playing: false, time: 0 }),
    seek: (_, time) => ({ time: Number(time) || 0 }),
    rewind: () => ({ time: 0 }),
    volume: () => ({ muted: false }),
    mute: (facts, muted) => ({ muted: typeof muted === "boolean" ? muted : !facts.muted }),
    setsource: () => ({ playing: false, time: 0 }),
};

const AT_REST = Object.freeze({ activated: false, playing: false, muted: false, time: 0, duration: 0 });

/** The facts of each annotation that is activated, by its index. */
let richFacts = {};

function richMediaObject(record) {
    // media9 looks a label up once, though each overlay of the slide has an annotation of that name.
    const index = () => (record.page !== run.page && record.name
        && annotations("RichMedia", run.page, record.name)[0] || record).index;
    const facts = () => richFacts[index()] ?? AT_REST;
    const expect = changes => change(richFacts, index(), { ...facts(), ...changes });
    return objectFor(record, () => limited("AnnotRichMedia", {
        get name() { return record.name; },
        get page() { return record.page; },
        get activated() { return facts().activated; },
        set activated(value) {
            if (Boolean(value) === facts().activated) return;
            expect(value ? { activated: true } : AT_REST);
            command(["activate", index(), Boolean(value)]);
        },
        callAS(name, ...values) {
            const key = String(name).toLowerCase().replace(/^multimedia_/, "");
            if (Object.hasOwn(QUESTIONS, key)) return facts()[QUESTIONS[key]];
            if (!Object.hasOwn(COMMANDS, key)) lack(`the player's function ${name}`);
            expect({ activated: true, ...COMMANDS[key](facts(), values[0] ?? undefined) });
            command(["call", index(), key, values]);
        },
    }));
}

function getAnnotsRichMedia(...values) {
    return annotations("RichMedia", Number(named(values, "nPage")[0])).map(richMediaObject);
}

function getAnnotRichMedia(...values) {
    const [page, name] = named(values, "nPage", "cName");
    const [record] = annotations("RichMedia", Number(page), String(name));
    return record && richMediaObject(record);
}
