"""The workers that carry updates in and messages out, and the policies that they send by."""
