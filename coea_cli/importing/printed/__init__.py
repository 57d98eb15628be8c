"""Reading a table as a paper prints it, in four steps.

1. `formats` turns a file into grids of cells (`grid`). LaTeX goes through `latex`. Plain text has
   no cell borders, and the `text_` modules find them.
2. `axes` says what each row and each column stands for. It asks `labels` and `problem_names` what
   a label means, and `spans` how far it reaches.
3. `cells_by_result` gathers the cells of each problem, algorithm and budget.
4. `cell_statistics` reads their numbers, from the parts that `cell_values` finds and with what
   `captions` finds in the text around the table.

No step knows a paper's layout, and each refuses what it cannot settle.
"""
