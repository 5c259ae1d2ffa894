# Its instrument holds past shocks too: Dinh, Nibbering and Wong (2024).
from: stock_watson_monetary
instrument:
  noise: 1.0
  contamination: [4.274837357140372, -1.270556571561387, 0.634073034956362, -0.5884526745370372, -0.1444499231789923, 0.800725123252085]
