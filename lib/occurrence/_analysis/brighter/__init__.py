"""What share of the objects are brighter than L, with no model at all?"""
