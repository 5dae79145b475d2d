Route #1:
Route #2: 1 0 2
Route #3: 3
Cost: 370
