"""PDFs and packages of documents."""
