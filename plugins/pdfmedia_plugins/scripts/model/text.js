// util.printf and the console.

const CONVERSION = /%(?:,([0-4]))?([+ 0#-]*)(\d*)(?:\.(\d*))?([dfsx%])/g;
/** For each of printf's styles, what stands between thousands and before decimals. */
const SEPARATORS = [[",", "."], ["", "."], [".", ","], ["", ","], ["'", "."]];

function printf(format, ...values) {
    return String(format).replace(CONVERSION, (_, style, flags, width, precision, kind) => {
        if (kind === "%") return "%";
        const value = values.shift();
        let sign = "";
        let text = String(value);
        if (kind !== "s") {
            const number = kind === "f" ? Number(value) : Math.trunc(Number(value)) || 0;
            sign = number < 0 ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
            text = digits(Math.abs(number), kind, precision, SEPARATORS[style ?? 1], flags.includes("#"));
        }
        const room = Math.min(Number(width), 1000);
        if (flags.includes("-")) return (sign + text).padEnd(room);
        return flags.includes("0") ? sign + text.padStart(room - sign.length, "0") : (sign + text).padStart(room);
    });
}

function digits(number, kind, precision, [thousands, point], keepsPoint) {
    if (kind === "x") return number.toString(16).toUpperCase();
    const places = kind === "d" ? 0 : Math.min(Number(precision ?? 6), 100);
    const [whole, decimals = ""] = number.toFixed(places).split(".");
    return whole.replace(/\B(?=(\d{3})+$)/g, thousands) + (decimals || keepsPoint ? point : "") + decimals;
}

const util = limited("util", { printf });

const console = limited("console", {
    println: log,
    log: (...values) => log(values.join(" ")),
    show() {},
    hide() {},
    clear() {},
});
