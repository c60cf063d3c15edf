"""One report model, with its charts and wording, rendered as HTML, PDF and a workbook."""
