"""The steps that rest on the pattern LP of Gilmore and Gomory: its bound, dives, and branch and price."""
