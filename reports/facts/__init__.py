"""What a report states, as data apart from its sentences, and how two reports differ in it.

Beside what it prints, a rule area calls `builder.state(topic, *subject, item=value)`. `topics/` lists every
topic and item, and each snapshot keeps that list. Two reports are compared only in the items that both list,
so a new section needs a new topic, and a topic's subject and units never change.

    To state                            Pass
    A figure, day, span, text, record   The value. A figure is in the unit that ends its item's name.
    A record's fields                   `.fields(record, *names)`, which also returns the rows to print
    A choice or a state                 Its code: `field_value`, `coded` or `Labeled`
    A sentence that other code wrote    `found(finding)` or `remark(text)`
    A long sheet                        `builder.state_rows`, which keeps a digest of the rows
    A calculation                       Nothing: a `Working` block's figures are compared as they are.

Two remarks with no key and the same days, names and figures count as the same, so state a verdict by its code
too. Figures are compared unrounded. A public version is made without the facts.
"""
