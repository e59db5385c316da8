"""Tables of points in text, as people, spreadsheets and other programs save them."""
