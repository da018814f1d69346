#include "isa95/nouns.h"

#include <string.h>

static const struct {
    const char *name, *space;
} VERSIONS[DAIS_N_VERSIONS] = {
    {"V0401", "http://www.wbf.org/xml/B2MML-V0401"},
    {"V05", "http://www.wbf.org/xml/B2MML-V05"},
    {"V0600", "http://www.mesa.org/xml/B2MML-V0600"},
    {"V0700", "http://www.mesa.org/xml/B2MML"},
};

#define P DAIS_FAMILY_RESOURCE
#define D DAIS_FAMILY_DEFINITION
#define R DAIS_FAMILY_WHOLE
#define T DAIS_FAMILY_TIMED
#define CAPABILITIES                                                                               \
    "CapabilityType ProcessSegmentID WorkMasterID PersonnelClassID PersonID EquipmentClassID "     \
    "EquipmentID PhysicalAssetClassID PhysicalAssetID MaterialClassID MaterialDefinitionID "       \
    "MaterialLotID MaterialSubLotID"

const DaisNoun DAIS_NOUNS[] = {
    {"PersonnelClass", "4567", "PERSONNEL CLASS", P},
    {"Person", "4567", "PERSON", P},
    {"EquipmentClass", "4567", "EQUIPMENT CLASS", P},
    {"Equipment", "4567", "EQUIPMENT", P},
    {"PhysicalAssetClass", "567", "PHYSICAL ASSET CLASS", P},
    {"PhysicalAsset", "567", "PHYSICAL ASSET", P},
    {"MaterialClass", "4567", "MATERIAL CLASS", P},
    {"MaterialDefinition", "4567", "MATERIAL DEFINITION", P},
    {"MaterialLot", "4567", "MATERIAL LOT", P},
    {"MaterialSubLot", "4567", "MATERIAL SUBLOT", P},
    {"QualificationTestSpecification", "456", "QUALIFICATION TEST", D},
    {"EquipmentCapabilityTestSpec", "456", "EQUIPMENT CAPABILITY TEST", D},
    {"PhysicalAssetCapabilityTestSpec", "56", "PHYSICAL ASSET CAPABILITY TEST", D},
    {"MaterialTestSpec", "456", "MATERIAL TEST", D},
    {"TestSpecification", "7", "TEST SPECIFICATION", D},
    {"ProcessSegment", "4567", "PROCESS SEGMENT", D},
    {"OperationsDefinition", "567", "OPERATIONS DEFINITION", D},
    {"ProductDefinition", "456", "PRODUCT DEFINITION", D},
    {"OperationsCapability", "567", "OPERATIONS CAPABILITY", T, DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY},
    {"ProductionCapability", "456", "PRODUCTION CAPABILITY", T, DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY},
    {"WorkCapability", "67", "WORK CAPABILITY", T, DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY | DAIS_NOUN_EXACT_REPLACES},
    {"OperationsSchedule", "567", "OPERATIONS SCHEDULE", T, DAIS_SPAN_OVERLAP,
     "OperationsType ProcessSegmentID OperationsDefinitionID"},
    {"ProductionSchedule", "456", "PRODUCTION SCHEDULE", T, DAIS_SPAN_OVERLAP,
     "ProductSegmentID ProductProductionRuleID"},
    {"OperationsPerformance", "567", "OPERATIONS PERFORMANCE", T, DAIS_SPAN_OVERLAP,
     "OperationsScheduleID OperationsRequestID OperationsDefinitionID ProcessSegmentID "
     "OperationsSegmentID"},
    {"ProductionPerformance", "456", "PRODUCTION PERFORMANCE", T, DAIS_SPAN_OVERLAP,
     "ProductionScheduleID ProductionRequestID ProductProductionRuleID ProcessSegmentID "
     "ProductSegmentID"},
    {"WorkAlert", "67", "WORK ALERT", T, DAIS_SPAN_STAMP, "Priority Category",
     DAIS_NOUN_NO_WILD_CHANGE},
    {"WorkAlertDefinition", "67", "WORK ALERT DEFINITION", D},
    {"ResourceRelationshipNetwork", "67", "RESOURCE RELATIONSHIP NETWORK", R},
    {"ResourceNetworkConnectionType", "67", "RESOURCE NETWORK CONNECTION TYPE", R},
    {"WorkMaster", "67", "WORK MASTER", R},
    {"WorkDirective", "67", "WORK DIRECTIVE", R},
    {"WorkflowSpecification", "67", "WORKFLOW SPECIFICATION", R},
    {"WorkflowSpecificationType", "6", "WORK FLOW SPECIFICATION TYPE", R},
    {"WorkflowSpecificationNodeType", "7", "WORKFLOW SPECIFICATION NODE", R},
    {"WorkflowSpecificationConnectionType", "7", "WORKFLOW SPECIFICATION CONNECTION TYPE", R},
    {"WorkSchedule", "67", "WORK SCHEDULE", R, DAIS_SPAN_WITHIN, "WorkType"},
    {"JobList", "67", "JOB LIST", R, DAIS_SPAN_WITHIN, "WorkType"},
    {"WorkPerformance", "67", "WORK PERFORMANCE", R, DAIS_SPAN_WITHIN, "WorkType"},
    {"JobResponse", "67", "JOB RESPONSE", R, DAIS_SPAN_WITHIN, "WorkType"},
    {0},
};

/* In pairs. The elements' names go into stored ids. */
/* Both ends of a link that B2MML can write at one end only. */
#define ONE_WAY(noun, element, target)                                                             \
    {noun, element, DAIS_END_MANY, true},                                                          \
    {                                                                                              \
        target, "", DAIS_END_HIDDEN                                                                \
    }
/* A resource that is tested as a whole; V0700 has one noun for all specifications. */
#define TESTED(noun, element, target)                                                              \
    ONE_WAY(noun, element, target), ONE_WAY(noun, "TestSpecificationID", "TestSpecification")

const DaisEnd DAIS_ENDS[] = {
    {"Person", "PersonnelClassID", DAIS_END_MANY, true},
    {"PersonnelClass", "PersonID", DAIS_END_MANY},
    {"Equipment", "EquipmentClassID", DAIS_END_MANY, true},
    {"EquipmentClass", "EquipmentID", DAIS_END_MANY},
    {"PhysicalAsset", "PhysicalAssetClassID", DAIS_END_MANY, true},
    {"PhysicalAssetClass", "PhysicalAssetID", DAIS_END_MANY},
    {"MaterialDefinition", "MaterialClassID", DAIS_END_MANY, true},
    {"MaterialClass", "MaterialDefinitionID", DAIS_END_MANY},
    {"MaterialLot", "MaterialDefinitionID", DAIS_END_ONE, true},
    {"MaterialDefinition", "MaterialLotID", DAIS_END_MANY},
    {"MaterialSubLot", "MaterialLotID", DAIS_END_ONE, true},
    {"MaterialLot", "MaterialSubLot", DAIS_END_NESTED},
    {"MaterialSubLot", "ParentSubLotID", DAIS_END_UNSAID, true},
    {"MaterialSubLot", "MaterialSubLot", DAIS_END_NESTED},
    {"Equipment", "EquipmentAssetMapping", DAIS_END_MAPPING, true},
    {"PhysicalAsset", "EquipmentAssetMapping", DAIS_END_MAPPING, true},
    {"QualificationTestSpecification", "TestedPersonProperty", DAIS_END_TESTS, true},
    {"Person", "QualificationTestSpecificationID", DAIS_END_TESTED},
    {"QualificationTestSpecification", "TestedPersonnelClassProperty", DAIS_END_TESTS, true},
    {"PersonnelClass", "QualificationTestSpecificationID", DAIS_END_TESTED},
    {"EquipmentCapabilityTestSpec", "TestedEquipmentProperty", DAIS_END_TESTS, true},
    {"Equipment", "EquipmentCapabilityTestSpecificationID", DAIS_END_TESTED},
    {"EquipmentCapabilityTestSpec", "TestedEquipmentClassProperty", DAIS_END_TESTS, true},
    {"EquipmentClass", "EquipmentCapabilityTestSpecificationID", DAIS_END_TESTED},
    {"PhysicalAssetCapabilityTestSpec", "TestedPhysicalAssetProperty", DAIS_END_TESTS, true},
    {"PhysicalAsset", "PhysicalAssetCapabilityTestSpecificationID", DAIS_END_TESTED},
    {"PhysicalAssetCapabilityTestSpec", "TestedPhysicalAssetClassProperty", DAIS_END_TESTS, true},
    {"PhysicalAssetClass", "PhysicalAssetCapabilityTestSpecificationID", DAIS_END_TESTED},
    {"MaterialTestSpec", "TestedMaterialClassProperty", DAIS_END_TESTS, true},
    {"MaterialClass", "MaterialTestSpecificationID", DAIS_END_TESTED},
    {"MaterialTestSpec", "TestedMaterialDefinitionProperty", DAIS_END_TESTS, true},
    {"MaterialDefinition", "MaterialTestSpecificationID", DAIS_END_TESTED},
    {"MaterialTestSpec", "TestedMaterialLotProperty", DAIS_END_TESTS, true},
    {"MaterialLot", "MaterialTestSpecificationID", DAIS_END_TESTED},
    TESTED("Person", "QualificationTestSpecificationID", "QualificationTestSpecification"),
    TESTED("PersonnelClass", "QualificationTestSpecificationID", "QualificationTestSpecification"),
    TESTED("Equipment", "EquipmentCapabilityTestSpecificationID", "EquipmentCapabilityTestSpec"),
    TESTED("EquipmentClass", "EquipmentCapabilityTestSpecificationID",
           "EquipmentCapabilityTestSpec"),
    TESTED("PhysicalAsset", "PhysicalAssetCapabilityTestSpecificationID",
           "PhysicalAssetCapabilityTestSpec"),
    TESTED("PhysicalAssetClass", "PhysicalAssetCapabilityTestSpecificationID",
           "PhysicalAssetCapabilityTestSpec"),
    TESTED("MaterialClass", "MaterialTestSpecificationID", "MaterialTestSpec"),
    TESTED("MaterialDefinition", "MaterialTestSpecificationID", "MaterialTestSpec"),
    TESTED("MaterialLot", "MaterialTestSpecificationID", "MaterialTestSpec"),
    ONE_WAY("MaterialSubLot", "TestSpecificationID", "TestSpecification"),
    ONE_WAY("MaterialClass", "AssemblyClassID", "MaterialClass"),
    ONE_WAY("MaterialDefinition", "AssemblyDefinitionID", "MaterialDefinition"),
    ONE_WAY("PersonnelClass", "PersonnelClassBaseID", "PersonnelClass"),
    ONE_WAY("EquipmentClass", "EquipmentClassBaseID", "EquipmentClass"),
    ONE_WAY("PhysicalAssetClass", "PhysicalAssetClassBaseID", "PhysicalAssetClass"),
    ONE_WAY("MaterialClass", "MaterialClassBaseID", "MaterialClass"),
    {"Equipment", "PhysicalAssetID", DAIS_END_ONE, true},
    {"PhysicalAsset", "", DAIS_END_HIDDEN},
    {0},
};

const char *dais_version_name(DaisVersion version)
{
    return VERSIONS[version].name;
}

const char *dais_version_namespace(DaisVersion version)
{
    return VERSIONS[version].space;
}

DaisVersion dais_version_find(const char *text)
{
    DaisVersion version = 0;
    while (version < DAIS_N_VERSIONS && g_ascii_strcasecmp(text, VERSIONS[version].name) != 0 &&
           g_ascii_strcasecmp(text, VERSIONS[version].space) != 0)
        version++;
    return version;
}

bool dais_version_in(DaisVersion version, const char *digits)
{
    return strchr(digits, '4' + (int)version) != NULL;
}

const DaisNoun *dais_noun_find(const char *name)
{
    for (const DaisNoun *noun = DAIS_NOUNS; noun->name; noun++)
        if (g_str_equal(noun->name, name))
            return noun;
    return NULL;
}

const char *dais_noun_carrier(const DaisNoun *noun, DaisVersion version)
{
    if (version == DAIS_V0401 && g_str_equal(noun->name, "MaterialTestSpec"))
        return "QAMaterialTestSpec";
    if (version == DAIS_V0600 && g_str_equal(noun->name, "ResourceNetworkConnectionType"))
        return "ResourceNetworkConnectionInformation";
    return noun->name;
}

bool dais_noun_changes_by_wildcard(const DaisNoun *noun)
{
    return (noun->family == D || noun->family == T) && !(noun->flags & DAIS_NOUN_NO_WILD_CHANGE);
}

bool dais_words_have(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; at && length && (at = strstr(at, word)); at += length)
        if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}
