// app.media: players of renditions, with their settings and events.

/** The records of the open players, by number. */
const players = {};
const records = new WeakMap();
let lastPlayer = 0;

const closeReason = numbered(
    "general", "error", "done", "stop", "play", "uiGeneral", "uiScreen", "uiEdit", "docClose", "docSave", "docChange");

/** What the host has seen a player do. */
function tellPlayer({ number, event, reason }) {
    const record = players[number];
    if (!record || (event === "Ready" && record.ready)) return;
    record.ready ||= event === "Ready";
    const isPlayedAgain = reason === "done" && record.playing;
    if (event !== "Close") raise(record, event);
    else if (!isPlayedAgain) closePlayer(record, closeReason[reason]);
}

/** Only where a run leaves a player counts, so the host gets one command for each. */
function drive(record, changes) {
    const key = `player ${record.number}`;
    command(["player", record.number, { ...run.commands.get(key)?.[2], ...changes, visible: record.visible }], key);
}

function closePlayer(record, reason) {
    if (!record.open) return;
    change(record, "open", false);
    change(record, "playing", false);
    run.undo.push(() => players[record.number] = record);
    delete players[record.number];
    drive(record, { closed: true });
    raise(record, "Close", { closeReason: reason });
    raise(record, "Destroy");
}

/** Undefined for a frame or a marker, whose time only the host can find. */
function secondsOf(offset) {
    return typeof offset === "number" ? offset : offset?.time;
}

function openRecord(record) {
    const { settings, annot } = record.player;
    const screen = records.get(annot);
    if (screen?.player) closePlayer(screen.player, closeReason.play);
    if (screen) change(screen, "player", record);
    change(record, "number", ++lastPlayer);
    change(players, record.number, record);
    change(record, "open", true);
    Object.assign(record, { ready: false, playing: settings.autoPlay !== false, visible: settings.visible !== false });
    record.markers = [];
    record.time = secondsOf(settings.startAt) ?? 0;
    const { privateData, data, ...wishes } = settings;
    const plain = parse(stringify(wishes, (_, value) => value === Infinity ? "Infinity" : value));
    command(["open", record.number, record.rendition.index, screen?.index ?? null, plain]);
}

/** A player needs an annotation on its new page: the one that the script is about, or one with the same title. */
function movePlayer(record, page) {
    const [old, acted] = [record.player.annot, globalThis.event?.action?.annot].map(each => records.get(each));
    const screen = acted?.page === page ? acted : annotations("Screen", page, old?.name ?? null)[0];
    if (!screen || !record.open) return;
    change(record.player, "annot", screenObject(screen));
    if (old) change(old, "player", null);
    change(screen, "player", record);
    command(["move", record.number, screen.index]);
}

function playerId() {
    return "vnd.adobe.swname:" + doc.reader;
}

/** The host chooses the player, so the list has one entry, which stands for them all. */
function getPlayers() {
    const list = [{ id: playerId(), name: doc.reader, version: "1" }];
    return Object.defineProperty(list, "select", { value: () => list });
}

/** The chapters that the host has told us of. `get` finds one by name or index, or the last at or before a time. */
function markersOf(record) {
    return limited("Markers", {
        player: record.player,
        get(wanted) {
            const { name, index, time, frame } = typeof wanted === "object" ? wanted ?? {}
                : typeof wanted === "number" ? { index: wanted } : { name: wanted };
            const all = (record.markers ?? []).map(([name, time], index) => ({ name, index, time }));
            if (name !== undefined) return all.find(each => each.name === String(name)) ?? null;
            if (index !== undefined) return all[index] ?? null;
            const seconds = time ?? frame / record.frameRate;
            return all.findLast(each => each.time <= seconds) ?? null;
        },
    });
}

/** Left, top, right and bottom: of its annotation on the page as shown, or of the window that it asked for. */
function playerRect(record) {
    const { rect, width = 0, height = 0 } = record.player.settings?.floating ?? {};
    const screen = record.player.settings?.windowType === appMedia.windowType.floating
        ? undefined : records.get(record.player.annot);
    return [...record.rect ?? screen?.shown ?? rect ?? [0, 0, width, height]];
}

/** A player takes a script's own members, so those that it lacks are named here. */
const PLAYER_LACKS = Object.defineProperties({}, Object.fromEntries(
    ["defaultSize", "uiSize", "triggerGetRect"].map(name => [name, { get: () => readLacking("MediaPlayer", name) }])));

function createPlayer(args = {}) {
    if (args.URL) lack("a player for a URL");
    const action = globalThis.event?.action ?? {};
    const rendition = records.get(args.rendition ?? action.rendition);
    if (!rendition) throw new TypeError("The player has no rendition.");
    const record = { rendition, open: false, playing: false, visible: true };
    const whileOpen = method => (...values) => {
        if (!record.open) throw new Error("The player is not open.");
        return method(...values);
    };
    const setPlaying = (playing, more) => {
        change(record, "playing", playing);
        drive(record, { playing, ...more });
    };
    record.player = {
        __proto__: PLAYER_LACKS,
        id: playerId(),
        doc: globalThis,
        annot: args.annot ?? action.annot,
        settings: { ...args.settings },
        events: new Events(args.events),
        get page() { return this.annot?.page ?? run.page; },
        set page(value) { movePlayer(record, Number(value)); },
        hasFocus: false,
        get markers() { return markersOf(record); },
        get outerRect() { return playerRect(record); },
        set outerRect(value) { change(record, "rect", [...value]); },
        get innerRect() { return this.outerRect; },
        set innerRect(value) { this.outerRect = value; },
        get isOpen() { return record.open; },
        get isPlaying() { return record.playing; },
        get visible() { return record.visible; },
        set visible(value) {
            const revealed = Boolean(value) && !record.visible;
            change(record, "visible", Boolean(value));
            if (record.open) drive(record, revealed ? { revealed } : {});
        },
        open() {
            if (!record.open) openRecord(record);
            return { code: 0 };
        },
        close: (reason = closeReason.general) => closePlayer(record, reason),
        play: whileOpen(() => setPlaying(true, { stopped: false })),
        pause: whileOpen(() => setPlaying(false)),
        seek: whileOpen(offset => {
            change(record, "time", secondsOf(offset) ?? record.time);
            drive(record, { seek: offset });
        }),
        where: whileOpen(() => ({ time: record.time })),
        stop: whileOpen(() => {
            change(record, "time", 0);
            setPlaying(false, { stopped: true, seek: 0 });
            raise(record, "Stop");
        }),
        setFocus() {},
    };
    return record.player;
}

function openPlayer(args) {
    const player = createPlayer(args);
    player.open();
    return player;
}

function startPlayer(args = {}) {
    const player = (args.annot ?? globalThis.event?.action?.annot)?.player;
    player?.play();
    return player ?? openPlayer(args);
}

function remembered(name, record, members) {
    const object = limited(name, members);
    records.set(object, record);
    return object;
}

function renditionObject(record) {
    // Settings that are left out are the rendition's own, so there is nothing to copy.
    return objectFor(record, () => remembered("Rendition", record, {
        uiName: record.name,
        doc: globalThis,
        getPlaySettings: () => ({}),
        select: () => ({ rendition: record.object, players: getPlayers() }),
    }));
}

function screenObject(record) {
    return objectFor(record, () => remembered("ScreenAnnot", record, {
        get page() { return record.page; },
        get player() { return record.player?.open ? record.player.player : undefined; },
        get rect() { return [...record.rect]; },
        get altText() { return record.contents; },
        hasFocus: () => false,
        setFocus() {},
    }));
}

const appMedia = limited("app.media", {
    version: 7,
    Events,
    createPlayer,
    openPlayer,
    startPlayer,
    getPlayers,
    getRenditionSettings: (args = {}) => ({ ...args.settings }),
    canPlayOrAlert: () => true,
    closeReason,
    addStockEvents() {},
    removeStockEvents() {},
    // These have the numbers of the standard's tables.
    windowType: Object.freeze({ floating: 0, fullScreen: 1, docked: 3 }),
    layout: numbered("meet", "slice", "fill", "scroll", "hidden", "standard"),
    monitorType: numbered("document", "nonDocument", "primary", "bestColor", "largest", "tallest", "widest"),
    over: numbered("pageWindow", "appWindow", "desktop", "monitor"),
    align: numbered(
        "topLeft", "topCenter", "topRight", "centerLeft", "center", "centerRight",
        "bottomLeft", "bottomCenter", "bottomRight"),
    ifOffScreen: numbered("allow", "forceOnScreen", "cancel"),
    canResize: numbered("no", "keepRatio", "yes"),
    openCode: numbered("success", "failGeneral"),
});

const docMedia = limited("Doc.media", {
    canPlay: Object.freeze({ yes: true }),
    getRendition(...values) {
        doc.renditionsByName ??= grouped(doc.renditions, each => each.listed ? [each.name] : []);
        const record = doc.renditionsByName.get(named(values, "name")[0])?.[0];
        return record ? renditionObject(record) : null;
    },
    getAnnots(...values) {
        const [page] = named(values, "nPage");
        return annotations("Screen", typeof page === "object" ? undefined : page).map(screenObject);
    },
    getAnnot(...values) {
        const [page, title, index = 0] = named(values, "nPage", "cAnnotTitle", "nIndex");
        const screens = annotations("Screen", page, page === undefined ? undefined : title);
        const record = title === undefined ? screens[index] : screens.find(each => each.name === title);
        return record ? screenObject(record) : null;
    },
    getOpenPlayers: () => Object.values(players).map(record => record.player),
});
