"""What would more hours buy?"""
