// The messages that the engine sends to the model. Each takes and gives JSON.

const messages = {
    load(described) {
        doc = { ...described, page: 0, mouse: [0, 0] };
        for (const list of [doc.parts, doc.icons, doc.layers, doc.renditions, doc.sounds]) {
            list.forEach((record, index) => record.index = index);
        }
        indexFields();
        installDocument();
    },

    /** What has changed since the last run, by others' doing. */
    hear(news) {
        doc.page = news.page;
        doc.mouse = news.mouse ?? doc.mouse;
        for (const [index, value] of news.displays) doc.parts[index].display = value;
        for (const [index, checked] of news.checked) doc.parts[index].checked = checked;
        for (const [index, on] of news.layers) doc.layers[index].on = on;
        for (const [page, indexes] of news.layersOnPage) layersOnPage[page] = indexes;
        for (const [number, facts] of news.players) Object.assign(players[number] ?? {}, facts);
        richFacts = Object.fromEntries(news.richMedia);
    },

    begin(task) {
        beginRun(task);
        if (task.source) noteFeatureTests(task.source);
        globalThis.event = makeEvent(task.kind === "action" || task.kind === "library" ? task : {});
    },

    perform(task) {
        if (task.kind === "timer") fireTimer(task.number);
        else if (task.kind === "player") tellPlayer(task);
        else evaluate(task.source);
    },

    finish: finishRun,
};

function receive(message, json) {
    return stringify(messages[message](parse(json)) ?? null);
}
