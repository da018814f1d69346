<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:c="urn:cim#"><c:Bay r:ID="_b "/><c:Bay r:ID="_c"><c:IdentifiedObject.mRID>_</c:IdentifiedObject.mRID></c:Bay><c:Bay r:ID="_d"><c:IdentifiedObject.mRID>_ d
1</c:IdentifiedObject.mRID></c:Bay></r:RDF>
