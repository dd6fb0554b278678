"""The one parser of text tables.

How the text is written: `dialect`, `quotes`, `numbers`, `stamps` and `dates`.
What a format says of it: `head`, `schema` and `bodies`.
What to read: `columns`, `selection`, `clock` and `hints`.
The reading: `read`, `parser` and `times`.
"""
