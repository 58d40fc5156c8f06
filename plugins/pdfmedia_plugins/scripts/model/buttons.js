// Buttons: their captions and icons, and the states of check boxes and radio buttons.

const OFF = "Off";
/** By the number of the face. */
const CAPTIONS = ["caption", "down_caption", "rollover_caption"];
const FACE_ICONS = [null, "down_icon", "rollover_icon"];
const iconNumbers = new WeakMap();

function isButton(widget) {
    return ["button", "checkbox", "radiobutton"].includes(widget.type);
}

function faceNumber(value) {
    return value == 1 || value == 2 ? Number(value) : 0;
}

function setChecked(widget, checked) {
    if (!widget.box || widget.checked === checked) return;
    change(widget, "checked", checked);
    command(["checked", widget.index, checked], `checked ${widget.index}`);
}

/** Check one box, with those that go along with it, or none. The rest of its field is cleared. */
function choose(widgets, chosen) {
    const goesAlong = each => chosen?.box.inUnison && each.box?.state === chosen.box.state;
    for (const each of widgets) setChecked(each, each === chosen || Boolean(goesAlong(each)));
}

/** All the widgets of the first one's field, since a name such as `size.1` stands for one alone. */
function wholeField([first]) {
    return fieldsByName.get(first.name) ?? [first];
}

/** What text fields and lists hold is the reader's own affair. */
function needButton([first], member) {
    if (!isButton(first)) lack(`Field.${member} of a field that is no button`);
}

function valueText(widgets, member, isOn = each => each.checked) {
    needButton(widgets, member);
    return widgets[0].type === "button" ? "" : wholeField(widgets).find(isOn)?.box.export ?? OFF;
}

function widgetAt(widgets, index) {
    return wholeField(widgets)[index ?? 0];
}

function buttonMembers(widgetsIn) {
    return {
        /** As in Acrobat, one that reads as a number is a number. */
        get value() {
            const text = valueText(widgetsIn(this), "value");
            return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text;
        },
        set value(value) {
            needButton(widgetsIn(this), "value");
            for (const name of new Set(widgetsIn(this).map(each => each.name))) {
                const widgets = fieldsByName.get(name) ?? widgetsIn(this);
                choose(widgets, widgets.find(each => each.box?.export === String(value)));
            }
        },
        get valueAsString() { return valueText(widgetsIn(this), "valueAsString"); },
        get defaultValue() { return valueText(widgetsIn(this), "defaultValue", each => each.byDefault); },
        get exportValues() { return wholeField(widgetsIn(this)).map(each => each.box?.export ?? ""); },
        get radiosInUnison() { return Boolean(widgetsIn(this)[0].box?.inUnison); },
        get readonly() { return Boolean(widgetsIn(this)[0].readOnly); },
        set readonly(value) {
            for (const widget of widgetsIn(this).filter(each => Boolean(each.readOnly) !== Boolean(value))) {
                change(widget, "readOnly", Boolean(value));
                if (widget.box) command(["locked", widget.index, widget.readOnly], `locked ${widget.index}`);
            }
        },
        isBoxChecked(...values) {
            return Boolean(widgetAt(widgetsIn(this), named(values, "nWidget")[0])?.checked);
        },
        isDefaultChecked(...values) {
            return Boolean(widgetAt(widgetsIn(this), named(values, "nWidget")[0])?.byDefault);
        },
        checkThisBox(...values) {
            const [index, checked = true] = named(values, "nWidget", "bCheckIt");
            const widget = widgetAt(widgetsIn(this), index);
            if (widget?.box && (checked || widget.checked)) choose(wholeField([widget]), checked ? widget : undefined);
        },
        defaultIsChecked(...values) {
            const [index, checked = true] = named(values, "nWidget", "bIsDefaultChecked");
            const widget = widgetAt(widgetsIn(this), index);
            if (widget?.box) change(widget, "byDefault", Boolean(checked));
            return Boolean(widget?.box);
        },
        buttonGetCaption(...values) {
            return widgetsIn(this)[0].style?.[CAPTIONS[faceNumber(named(values, "nFace")[0])]] ?? "";
        },
        buttonSetCaption(...values) {
            const [caption, face] = named(values, "cCaption", "nFace");
            const text = String(caption).slice(0, 500);
            for (const widget of widgetsIn(this)) setStyle(widget, CAPTIONS[faceNumber(face)], text);
        },
        buttonGetIcon(...values) {
            const [first] = widgetsIn(this);
            const key = FACE_ICONS[faceNumber(named(values, "nFace")[0])];
            const number = (key ? first.style?.[key] : first.icon) ?? null;
            return number === null ? null : iconAt(number);
        },
        buttonSetIcon(...values) {
            const [icon, face] = named(values, "oIcon", "nFace");
            const [number, key] = [iconNumbers.get(icon), FACE_ICONS[faceNumber(face)]];
            if (number === undefined) throw new TypeError("buttonSetIcon takes an icon.");
            for (const widget of widgetsIn(this)) key ? setStyle(widget, key, number) : setIcon(widget, number);
        },
    };
}

/** Boxes go back to their defaults. It takes names of fields or of their parents, and all by default. */
function resetForm(...values) {
    const [names] = named(values, "aFields");
    const widgets = [names ?? [...fieldsByName.keys()]].flat().flatMap(name => widgetsOf(String(name)));
    if (!widgets.every(isButton)) lack("Doc.resetForm of a field that is no button");
    for (const widget of widgets) setChecked(widget, Boolean(widget.byDefault));
}

function setIcon(widget, number) {
    change(widget, "icon", number);
    command(["icon", widget.index, number], `icon ${widget.index}`);
}

function iconAt(number) {
    return objectFor(doc.icons[number], record => {
        const icon = Object.freeze({ name: record.name });
        iconNumbers.set(icon, number);
        return icon;
    });
}

function namedIcons() {
    return doc.icons.filter(each => each.named).map(each => iconAt(each.index));
}

function getIcon(...values) {
    doc.iconsByName ??= new Map(namedIcons().map(icon => [icon.name, icon]));
    return doc.iconsByName.get(String(named(values, "cName")[0])) ?? null;
}
