// `app`, `event`, and the document, which is the global object as it is in Acrobat.

/** Members of Acrobat's document and global objects that do what a script here may not, or that we have not. */
const LACKING = `
    addAnnot addField addIcon addLink addRecipientListCryptFilter addRequirement addScript addThumbnails
    addWatermarkFromFile addWatermarkFromText addWeblinks applyRedactions baseURL bookmarkRoot bringToFront
    calculateNow closeDoc Collab collection createDataObject createTemplate cursor dataObjects deletePages
    deleteSound documentFileName encryptForRecipients exportAsFDF exportAsText exportAsXFDF exportDataObject
    extractPages flattenPages getAnnot getAnnot3D getAnnots getAnnots3D getColorConvertAction getDataObject
    getDataObjectContents getLegalWarnings getLinks getOCGOrder getPageBox getPageLabel getPageNthWord
    getPageNthWordQuads getPageNumWords getPageRotation getPageTransition getPrintParams getTemplate getURL
    gotoNamedDest importAnFDF importAnXFDF importDataObject importIcon importSound importTextData info insertPages
    layout mailDoc mailForm movePage Net newPage numTemplates openDataObject pageWindowRect path print
    removeDataObject removeField removeIcon removeLinks removeScript removeTemplate removeThumbnails
    removeWeblinks replacePages saveAs scroll search security selectPageNthWord setAction setDataObjectContents
    setOCGOrder setPageAction setPageBoxes setPageLabels setPageRotations setPageTabOrder setPageTransitions SOAP
    spawnPageFromTemplate spell submitForm URL viewState zoom zoomType zoomtype`;
/** Those that a script may mean to set. To assign to any other is to make a variable of that name. */
const SETTABLE = ["baseURL", "layout", "viewState", "zoom", "zoomType"];

function turnTo(value) {
    const page = Math.min(Math.max(Math.trunc(Number(value)) || 0, 0), doc.pages - 1);
    if (page === run.page && page === doc.page) return;
    run.page = page;
    command(["page", page], "page");
}

const app = limited("app", {
    viewerVersion: 11,
    formsVersion: 11,
    get viewerType() { return doc.reader; },
    get viewerVariation() { return doc.reader; },
    get platform() { return doc.platform; },
    get activeDocs() { return [globalThis]; },
    focusRect: true,
    runtimeHighlight: false,
    media: appMedia,
    setInterval: (...values) => startTimer(true, values),
    setTimeOut: (...values) => startTimer(false, values),
    clearInterval: clearTimer,
    clearTimeOut: clearTimer,
    beep() {},
    alert(...values) {
        const [message, , buttons] = named(values, "cMsg", "nIcon", "nType");
        if (buttons > 0) lack("an alert that asks a question");
        command(["alert", String(message).slice(0, 1000)]);
        return 1;
    },
    execMenuItem(...values) {
        const [item] = named(values, "cMenuItem");
        const pages = { FirstPage: 0, PrevPage: run.page - 1, NextPage: run.page + 1, LastPage: doc.pages - 1 };
        turnTo(Object.hasOwn(pages, item) ? pages[item] : lack(`the menu item ${item}`));
    },
});

function targetObject(index) {
    const record = doc.parts[index];
    if (record?.subtype === "Widget") return getField(record.name) ?? objectFor(record, () => makeField("", [record]));
    return record ? (record.subtype === "Screen" ? screenObject : richMediaObject)(record) : globalThis;
}

function makeEvent({ type = "App", name = "", shift = false, target, action }) {
    const targetName = doc.parts[target]?.name ?? "";
    const event = { type, name, shift, modifier: false, rc: true, target: targetObject(target), targetName };
    if (type === "Field" && doc.parts[target]?.box) event.value = event.target.value;
    if (action) {
        const { annot, rendition } = action;
        if (rendition) doc.renditions[rendition.index] ??= rendition;
        event.action = {
            annot: annot === null ? undefined : targetObject(annot),
            rendition: rendition ? renditionObject(doc.renditions[rendition.index]) : undefined,
        };
    }
    return event;
}

/** The members stand on the global object's prototype, so that a script's own variables may have their names. */
function installDocument() {
    const members = {
        get pageNum() { return run.page; },
        set pageNum(value) { turnTo(value); },
        get numPages() { return doc.pages; },
        get numFields() { return fieldsByName.size; },
        get icons() { return namedIcons(); },
        get sounds() { return doc.sounds.length ? doc.sounds.map(soundObject) : null; },
        get mouseX() { return doc.mouse[0]; },
        get mouseY() { return doc.mouse[1]; },
        getNthFieldName: index => (doc.fieldNames ??= [...fieldsByName.keys()].sort())[index],
        dirty: false,
        delay: false,
        external: false,
        media: docMedia,
        syncAnnotScan() {},
        getField, getIcon, getOCGs, getAnnotRichMedia, getAnnotsRichMedia, getSound, resetForm,
        ...LOOK_CONSTANTS,
        app, console, util,
        display: Object.freeze(display),
        global: {},
    };
    for (const name of LACKING.trim().split(/\s+/)) {
        const refuse = () => lack(`Doc.${name}`);
        const shadow = value => Object.defineProperty(globalThis, name, { value, writable: true });
        const get = () => readLacking("Doc", name);
        Object.defineProperty(members, name, { get, set: SETTABLE.includes(name) ? refuse : shadow });
    }
    Object.setPrototypeOf(globalThis, members);
}
